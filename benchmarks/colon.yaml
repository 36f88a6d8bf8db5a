sapval: 1
trial: {id: colon}
data: {subjects: subjects.csv}
subject: id
arm: {column: rx, control: Obs}
populations: {two: {where: rx != "Lev"}}
defaults: {population: two}
analyses:
  risk: {method: risk_difference, outcome: recurred}
  hazard: {method: cox, time: recurrence_days, event: recurred}
