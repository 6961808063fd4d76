schema: 1
base: MAD
cases:
  - {name: the guarantee, days: [MAD-BCN 08:00-09:00, BCN-MAD 09:30-10:30], expect: legal, cost: 240}
  - {name: a short sit, days: [MAD-BCN 08:00-09:00, BCN-MAD 09:29-10:30], expect: [min_sit]}
  - {name: the trip rig, days: {1: MAD-BCN 08:00-09:00, 2: BCN-MAD 18:00-19:00}, expect: legal, cost: 600}
  - {name: a rest at base, days: {1 to 2: MAD-BCN-MAD 08:00-11:00}, expect: [no_rest_at_base]}
  - {name: a long duty, days: [MAD-BCN 08:00-10:00, BCN-MAD 18:00-20:01], expect: [max_duty]}
  - {name: much flying, days: [MAD-BCN 08:00-12:00, BCN-MAD 13:00-17:01], expect: [max_block]}
  - {name: six legs, days: MAD-BCN-MAD-BCN-MAD-BCN-MAD 08:00+11:00, expect: [max_legs]}
  - {name: five duties, days: {1: MAD-BCN 12:00-13:00, 2 to 4: BCN-PMI-BCN 08:00-11:00, 5: BCN-MAD 08:00-09:00},
     expect: [max_duties]}
  - {name: too long away, days: {1: MAD-BCN 08:00-09:00, 5: BCN-MAD 07:00-08:01}, expect: [max_away]}
  - {name: from elsewhere, days: BCN-MAD 08:00-09:00, expect: [starts_at_base]}
  - {name: to elsewhere, days: MAD-BCN 08:00-09:00, expect: [ends_at_base]}
