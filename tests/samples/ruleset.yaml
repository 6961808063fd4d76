schema: 1
name: sample
parameters:
  min_sit: {value: "0:50", source: OM-A 7.2}
duties:
  break: connection.length >= 9:00
rules:
  min_sit:
    level: sit
    require: sit.length >= min_sit
    message: Sit of {actual} is under {limit}
cost:
  greatest_of:
    pay: {duty: "max(duty.block, 4:00)"}
