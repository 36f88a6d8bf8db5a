# A subgroup lacks an arm, and R alone reported an empty ratio beside the difference.
sapval: 1
trial: {id: test}
data: {subjects: subjects.csv}
subject: id
arm: {column: arm, control: Control}
analyses:
  main: {method: risk_difference, outcome: response, subgroups: sex, relative: true, ci: wald}
