# The model fits, but nothing in it is estimable, and R alone pooled the further measures.
sapval: 1
trial: {id: test}
data: {subjects: subjects.csv}
subject: id
arm: {column: arm, control: Control}
analyses:
  main:
    method: ancova
    outcome: weight
    relative: true
    adjust: [age, site]
    errors: model
    confidence: 0.6
    impute: {sets: 4, iterations: 3}
