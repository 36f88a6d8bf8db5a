# With a random SD of 9, too short a step lost R's differences in the error of the modes.
sapval: 1
trial: {id: test}
data: {subjects: subjects.csv, visits: visits.csv}
subject: id
arm: {column: arm, control: Control}
analyses:
  main: {method: mixed_model, table: visits, random: id, outcome: pain, adjust: week, family: binomial}
