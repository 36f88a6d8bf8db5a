# The likelihood has a peak inside, but is higher with no extra zeros.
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
