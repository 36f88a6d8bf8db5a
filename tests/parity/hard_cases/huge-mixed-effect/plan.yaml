# Printed in whole units, a limit in the millions would show the optimiser's noise.
sapval: 1
trial: {id: test}
data: {subjects: subjects.csv, visits: visits.csv}
subject: id
arm: {column: arm, control: Control}
analyses:
  main:
    method: mixed_model
    table: visits
    random: [id, rater]
    outcome: score
    estimation: ml
