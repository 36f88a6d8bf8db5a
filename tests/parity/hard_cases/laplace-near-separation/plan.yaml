# Next to separation, R's differences of the score were too coarse for the standard errors.
sapval: 1
trial: {id: test}
data: {subjects: subjects.csv, visits: visits.csv}
subject: id
arm: {column: arm, control: Control}
analyses:
  main: {method: mixed_model, table: visits, random: id, outcome: pain, adjust: age, family: binomial,
    visit: week, min_events: 3, subgroups: sex}
