# In two resamples, the mean of a zero lies below the least that R's log link gives.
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
    sides: 1
    better: lower
    bootstrap: {resamples: 20}
