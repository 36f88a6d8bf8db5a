# The rows without an event left a direction free, and R ran out of steps along it.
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
    adjust: [age, site]
    fallback: false
