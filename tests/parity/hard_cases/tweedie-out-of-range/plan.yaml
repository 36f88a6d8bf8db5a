# A variance at the maximum underflows. Both engines gave up, but for different reasons.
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
    fill: {Active: worst, Control: best}
    min_events: 3
    sides: 1
    better: higher
