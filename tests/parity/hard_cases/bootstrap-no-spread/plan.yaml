# Every resample gives one value, so their SD is rounding error.
sapval: 1
trial: {id: test}
data: {subjects: subjects.csv}
subject: id
arm: {column: arm, control: Control}
analyses:
  main:
    method: rank_sum
    outcome: [duration, episodes]
    margin: 1
    better: lower
    exact: auto
    continuity: false
    sides: 2
    fill: {Active: worst, Control: best}
    where: sex == 'Female'
    bootstrap: {resamples: 20}
