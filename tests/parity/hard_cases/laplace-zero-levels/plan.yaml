# Many participants have only zeros, and Python missed the higher peak at a large SD.
sapval: 1
trial: {id: test}
data: {subjects: subjects.csv, visits: visits.csv}
subject: id
arm: {column: arm, control: Control}
analyses:
  main: {method: mixed_model, table: visits, random: id, outcome: spend, adjust: week, family: tweedie,
    power: 1.5, min_events: 3}
