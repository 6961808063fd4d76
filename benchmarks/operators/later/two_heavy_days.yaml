schema: 1
name: two_heavy_days
extends: [gerad]
rules:
  two_heavy_days: {level: duty, require: streak(duty.sectors >= 4) <= 1}
