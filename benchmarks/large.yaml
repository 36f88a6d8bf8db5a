sapval: 1
trial: {id: large}
data: {subjects: subjects.csv}
subject: id
arm: {column: treated, control: "0"}
analyses:
  cost: {method: tweedie, outcome: cost, power: 1.5, adjust: age}
  identity: {method: risk_difference, outcome: response, ci: binomial_identity}
  score: {method: risk_difference, outcome: response, strata: grade}
  hazard: {method: cox, time: days, event: died, adjust: age}
families:
  main: {method: holm, analyses: [cost, score, hazard]}
