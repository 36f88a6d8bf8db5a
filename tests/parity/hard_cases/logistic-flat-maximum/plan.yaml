# The maximum exists, but is too flat for rounding error to show where.
sapval: 1
trial: {id: test}
data: {subjects: subjects.csv}
subject: id
arm: {column: arm, control: Control}
analyses:
  main:
    method: odds_ratio
    outcome: response
    subgroups: sex
    adjust: [age, site]
