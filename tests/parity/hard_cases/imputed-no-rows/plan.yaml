# No row has a time and an event, and the engines gave different reasons.
sapval: 1
trial: {id: test}
data: {subjects: subjects.csv}
subject: id
arm: {column: arm, control: Control}
analyses:
  main:
    method: parametric_survival
    time: days
    event: died
    distribution: weibull
    where: sex == 'Female'
    impute: {sets: 4, iterations: 3}
