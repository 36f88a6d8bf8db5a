# Printed to two decimals, the dispersion would show sixteen digits.
sapval: 1
trial: {id: test}
data: {subjects: subjects.csv}
subject: id
arm: {column: arm, control: Control}
analyses:
  main: {method: glm, family: gaussian, outcome: weight, subgroups: sex, link: log}
derive:
  subjects: {share: grade / 3}
