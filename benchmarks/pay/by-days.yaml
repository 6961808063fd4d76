schema: 1
description: The rate falls with the number of dates that a pairing touches.
extends: [cabin.yaml]
tables:
  day_rate: {rows: {up to 1: 1.5, 2: 1.2, 3: 1, from 4: 0.9}}
define:
  pairing.rate: hourly_pay * day_rate[pairing.count(day)]
cost:
  greatest_of:
    duty_pay: {duty: hours(duty.credit) * pairing.rate}
    trip_pay: {duty: hours(duty.length) / trip_rig * pairing.rate, rest: hours(rest.length) / trip_rig * pairing.rate}
