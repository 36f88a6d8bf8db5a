# The effect is estimable in every one of Python's imputed sets, but not in every one of R's.
sapval: 1
trial: {id: test}
data: {subjects: subjects.csv}
subject: id
arm: {column: arm, control: Control}
analyses:
  main:
    method: risk_difference
    impute: {sets: 4, iterations: 4, with: age}
    outcome: response
    margin: 0.1
    better: lower
