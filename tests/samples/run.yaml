schema: 1
schedule: schedule.csv
rules: ruleset.yaml
bases: [MAD]
categories: [flight, cabin]
method: enumerate
