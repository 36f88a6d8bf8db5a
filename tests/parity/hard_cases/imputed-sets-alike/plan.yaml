# Python's imputed sets all give one estimate, so only R's show the Monte Carlo error.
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
