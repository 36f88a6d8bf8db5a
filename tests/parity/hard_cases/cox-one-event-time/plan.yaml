# All events fall on one day, which R's test of proportional hazards cannot take.
sapval: 1
trial: {id: test}
data: {subjects: subjects.csv}
subject: id
arm: {column: arm, control: Control}
analyses:
  main: {method: cox, time: days, event: died, adjust: age, subgroups: site}
