schema: 1
name: daily_block
extends: [gerad]
rules:
  daily_block: {level: day, clock: UTC, require: day.block <= 7:30}
