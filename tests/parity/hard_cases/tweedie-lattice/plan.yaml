# Amounts on a lattice give narrow peaks in the dispersion, and Python's grid missed the highest.
sapval: 1
trial: {id: test}
data: {subjects: subjects.csv}
subject: id
arm: {column: arm, control: Control}
analyses:
  main:
    method: tweedie
    outcome: cost
    adjust: [age]
