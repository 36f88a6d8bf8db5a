# Only events are left once a level is set aside, and the engines gave different reasons.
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
