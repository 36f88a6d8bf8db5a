# The maxima form a ridge that runs to a risk of 1, and R reported a point on it.
sapval: 1
trial: {id: test}
data: {subjects: subjects.csv}
subject: id
arm: {column: arm, control: Control}
analyses:
  main:
    method: risk_ratio
    outcome: response
    subgroups: sex
    adjust: []
    fallback: false
    adjust_if_imbalanced:
      candidates: [sex, age]
      means: 0.05
    confidence: 0.6
    fill: {Active: 1, Control: 0}
    min_events: 3
    better: lower
