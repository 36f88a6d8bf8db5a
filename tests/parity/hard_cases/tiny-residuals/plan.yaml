# Residuals far smaller than the fitted values kept Python's rounding error, which skewed them.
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
    diagnostics: true
    subgroups: sex
    adjust: []
    fill: {Active: 1, Control: 0}
    better: higher
