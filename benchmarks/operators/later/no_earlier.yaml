schema: 1
name: no_earlier
extends: [gerad]
define:
  duty.time_of_day: duty.report - day_start(duty.report, "UTC")
rules:
  no_earlier:
    level: rest
    description: A duty never reports more than two hours earlier in the day than the one before.
    require: next(duty.time_of_day) >= previous(duty.time_of_day) - 2:00
