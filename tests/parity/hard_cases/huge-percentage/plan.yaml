# A percentage was printed to 13 digits, and a robust variance was mostly rounding error.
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
    fallback: true
