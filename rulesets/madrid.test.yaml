schema: 1
base: MAD
cases:
  - {name: a round trip, days: [MAD-BCN 08:00-09:00, BCN-MAD 09:45-10:45], expect: legal, cost: 120.01}
  - {name: a short connection, days: [MAD-BCN 08:00-09:00, BCN-MAD 09:44-10:45], expect: [min_sit]}
  - {name: much flying, days: [MAD-BCN 08:00-12:00, BCN-MAD 13:00-17:01 deadhead], expect: [max_air_time]}
  - {name: an idle day, days: {1: MAD-BCN 08:00-09:00, 3: BCN-MAD 08:00-09:00}, expect: [consecutive_days]}
  - {name: four days, days: {1 to 4: MAD-BCN-MAD 08:00-11:00}, expect: [max_days]}
  - {name: from elsewhere, days: BCN-MAD 08:00-09:00, expect: [starts_at_base]}
  - {name: to elsewhere, days: MAD-BCN 08:00-09:00, expect: [ends_at_base]}
