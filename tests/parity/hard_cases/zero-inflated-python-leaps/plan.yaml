# Python's search leapt past the peak that R found, and on to the boundary.
sapval: 1
trial: {id: test}
data: {subjects: subjects.csv}
subject: id
arm: {column: arm, control: Control}
analyses:
  main:
    method: zero_inflated
    outcome: counts
    subgroups: sex
    family: negative_binomial
    zero_model: same
    adjust_if_imbalanced:
      candidates: [sex, age]
      means: 0.05
derive:
  subjects: {counts: (2 * episodes + grade) * (1 - response)}
