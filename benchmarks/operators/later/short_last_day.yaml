schema: 1
name: short_last_day
extends: [gerad]
rules:
  short_last_day:
    level: pairing
    when: pairing.duties >= 3
    require: pairing.last(duty.length) <= 7:00
