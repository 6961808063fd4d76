# The operator's own rules. Those of the regulation are tested beside it.
schema: 1
base: MAD
cases:
  - {name: a turn on the same aircraft, days: [MAD-BCN 08:00-09:00 tail=A, BCN-MAD 09:30-11:00 tail=A], expect: legal}
  - {name: is too short for a change, days: [MAD-BCN 08:00-09:00 tail=A, BCN-MAD 09:30-11:00 tail=B], expect: [min_sit]}
  - {name: or for an unknown tail, days: [MAD-BCN 08:00-09:00, BCN-MAD 09:30-11:00], expect: [min_sit]}
  - {name: a long sit, days: [MAD-BCN 08:00-09:00, BCN-MAD 13:01-14:00], expect: [max_sit]}
  - {name: a short layover before a deadhead, days: [MAD-BCN 20:00-21:00, BCN-MAD 07:00-08:00 deadhead], expect: [rest_before_any_duty]}
  - {name: the longest layover, days: {1: MAD-BCN 20:00-21:00, 3: BCN-MAD 08:05-10:00}, expect: legal, values: {max_layover: "34:00"}}
  - {name: a longer one, days: {1: MAD-BCN 20:00-21:00, 3: BCN-MAD 08:06-10:00}, expect: [max_layover]}
  - {name: a layover at base, days: {1 to 2: MAD-BCN-MAD 08:00-11:00}, expect: [no_layover_at_base]}
  - {name: which a roster takes as two pairings, period: 1 to 7, days: {1: MAD-BCN-MAD 08:00-11:00, 6: MAD-BCN-MAD 08:00-11:00},
     expect: legal}
  - {name: a long duty, days: [MAD-BCN-MAD-BCN 08:00-18:00, BCN-MAD 21:00-22:00 deadhead], expect: [max_duty]}
  - {name: seven legs, days: MAD-BCN-MAD-BCN-MAD-BCN-PMI-MAD 08:00+9:45, expect: [max_legs]}
  - {name: five duties, days: &five {1: MAD-BCN 12:00-13:00, 2 to 4: BCN-PMI-BCN 08:00-11:00, 5: BCN-MAD 08:00-09:00},
     expect: [max_duties]}
  - name: too long away
    days: {1: MAD-BCN 08:00-09:00, 2: BCN-PMI 16:00-17:00, 3: PMI-BCN 21:00-23:00, 5: BCN-MAD 08:00-09:00}
    expect: [max_away]
  - {name: from elsewhere, days: BCN-MAD 08:00-09:00, expect: [starts_at_base]}
  - {name: unless carried in, days: BCN-MAD 08:00-09:00 carry=in, expect: legal}
  - {name: to elsewhere, days: MAD-BCN 08:00-09:00, expect: [ends_at_base]}
  - {name: a deadhead carries nobody out, days: MAD-BCN 08:00-09:00 carry=out deadhead, expect: [ends_at_base]}
  - {name: the cabin may work five, category: cabin, days: *five, expect: legal}
  # Four guaranteed hours at 210, and 4:05 away at 6.
  - {name: the guarantee, days: MAD-BCN-MAD 08:00-11:00, expect: legal, cost: 864.5}
  - {name: one pilot's own, days: MAD-BCN-MAD 08:00-11:00, period: 1 to 2, expect: legal, cost: 432.25}
  # The same, and a deadhead's seats at 120.
  - {name: overcover, set: {overcover_penalty: 50}, days: [MAD-BCN 08:00-09:00, BCN-MAD 10:00-11:00 deadhead], expect: legal,
     cost: 1034.5}
  - {name: on one flight, days: [MAD-BCN 08:00-09:00, BCN-MAD 10:00-11:00 deadhead overcover_penalty=7], expect: legal,
     cost: 991.5}
