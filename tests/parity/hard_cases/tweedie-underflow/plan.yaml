# The cube of a tiny mean underflowed in Python's information, so its steps never settled.
sapval: 1
trial: {id: test}
data: {subjects: subjects.csv}
subject: id
arm: {column: arm, control: Control}
analyses:
  main:
    method: tweedie
    outcome: cost
    power: 1.99
    adjust: [age, sex]
    confidence: 0.999
