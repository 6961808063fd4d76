schema: 1
description: Two facts at once. The largest aircraft sets the crew, and any landing after 23:00 adds a quarter.
extends: [cabin.yaml]
define:
  pairing.heads: pairing.max(otherwise(complement[leg.fleet], 6) where leg.operated, 3)
  pairing.late: pairing.any(clock(leg.arrival, crew.base) >= 23:00 or clock(leg.arrival, crew.base) < 05:00)
cost:
  greatest_of:
    duty_pay: {duty: hours(duty.credit) * hourly_pay / 4 * pairing.heads * (1.25 if pairing.late else 1)}
  plus:
    hotels: {rest: hotel_stay / 4 * pairing.heads}
