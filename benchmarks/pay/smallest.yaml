schema: 1
description: The smallest aircraft sets the rate, so one leg on a small one makes a whole pairing cheaper.
extends: [cabin.yaml]
define:
  pairing.rate: hourly_pay / 4 * pairing.min(otherwise(complement[leg.fleet], 6) where leg.operated, 3)
cost:
  greatest_of:
    duty_pay: {duty: hours(duty.credit) * pairing.rate}
    trip_pay: {duty: hours(duty.length) / trip_rig * pairing.rate, rest: hours(rest.length) / trip_rig * pairing.rate}
