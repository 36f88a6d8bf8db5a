# R's search leapt past the peak that Python found, and on to the boundary.
sapval: 1
trial: {id: test}
data: {subjects: subjects.csv}
subject: id
arm: {column: arm, control: Control}
analyses:
  main:
    method: zero_inflated
    outcome: counts
    adjust: [age, sex]
    family: negative_binomial
    zero_model: constant
derive:
  subjects: {counts: (2 * episodes + grade) * (1 - response)}
