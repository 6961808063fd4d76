# The operator's own rules. Those of the regulation are tested beside it.
schema: 1
base: CLT
cases:
  - {name: a turn on the same aircraft, days: [CLT-ATL 08:00-09:00 tail=A, ATL-CLT 09:20-11:00 tail=A], expect: legal}
  - {name: is too short for a change, days: [CLT-ATL 08:00-09:00 tail=A, ATL-CLT 09:20-11:00 tail=B], expect: [min_sit]}
  - {name: or for an unknown tail, days: [CLT-ATL 08:00-09:00, ATL-CLT 09:20-11:00], expect: [min_sit]}
  - {name: a long sit, days: [CLT-ATL 08:00-09:00, ATL-CLT 13:01-14:00], expect: [max_sit]}
  - {name: a short layover before a deadhead, days: [CLT-ATL 20:00-21:00, ATL-CLT 07:00-08:00 deadhead], expect: [min_layover]}
  - {name: the longest layover, days: {1: CLT-ATL 20:00-21:00, 3: ATL-CLT 08:00-10:00}, expect: legal, values: {max_layover: "34:00"}}
  - {name: a longer one, days: {1: CLT-ATL 20:00-21:00, 3: ATL-CLT 08:06-10:00}, expect: [max_layover]}
  - {name: a layover at base, days: {1 to 2: CLT-ATL-CLT 08:00-11:00}, expect: [no_layover_at_base]}
  - {name: which a roster takes as two pairings, period: 1 to 7, days: {1: CLT-ATL-CLT 08:00-11:00, 6: CLT-ATL-CLT 08:00-11:00},
     expect: legal}
  - {name: a long duty, days: [CLT-ATL-CLT-ATL 08:00-18:00, ATL-CLT 21:00-22:00 deadhead], expect: [max_duty]}
  - {name: seven legs, days: CLT-ATL-CLT-ATL-CLT-ATL-MCO-CLT 08:00+9:45, expect: [max_legs]}
  - {name: five duties, days: &five {1: CLT-ATL 12:00-13:00, 2 to 4: ATL-MCO-ATL 08:00-11:00, 5: ATL-CLT 08:00-09:00},
     expect: [max_duties]}
  - name: too long away
    days: {1: CLT-ATL 08:00-09:00, 2: ATL-MCO 16:00-17:00, 3: MCO-ATL 21:00-23:00, 5: ATL-CLT 08:00-09:00}
    expect: [max_away]
  - {name: from elsewhere, days: ATL-CLT 08:00-09:00, expect: [starts_at_base]}
  - {name: unless carried in, days: ATL-CLT 08:00-09:00 carry=in, expect: legal}
  - {name: to elsewhere, days: CLT-ATL 08:00-09:00, expect: [ends_at_base]}
  - {name: a deadhead carries nobody out, days: CLT-ATL 08:00-09:00 carry=out deadhead, expect: [ends_at_base]}
  # Four guaranteed hours at 380, and 4:00 away at 5.
  - {name: the guarantee, days: CLT-ATL-CLT 08:00-11:00, expect: legal, cost: 1540}
  - {name: one pilot's own, days: CLT-ATL-CLT 08:00-11:00, period: 1 to 2, expect: legal, cost: 770}
  - {name: one attendant's own, category: cabin, days: CLT-ATL-CLT 08:00-11:00, period: 1 to 2, expect: legal,
     cost: 209.92}
  - {name: the cabin's, category: cabin, days: CLT-ATL-CLT 08:00-11:00, expect: legal, cost: 629.75}
  # The pilots' guarantee, and a deadhead's seats at 150.
  - {name: overcover, set: {overcover_penalty: 50}, days: [ATL-CLT 08:00-09:00 deadhead, CLT-ATL 10:00-11:00], base: ATL,
     expect: legal, cost: 1740}
