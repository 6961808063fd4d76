# Minimum rest, ORO.FTL.235(a) and (b). Each duty says what must follow it.
parameters:
  hotel_travel: {value: "0:30", override: free, source: AMC1 ORO.FTL.235(b), description: To a hotel away from base.}
  min_rest_at_base: {value: "12:00", override: higher, source: ORO.FTL.235(a)(1)}
  min_rest_away: {value: "10:00", override: higher, source: ORO.FTL.235(b)}
  min_long_haul_rest: {value: "14:00", override: higher, source: CS FTL.1.205(c)(6) and 235(b)(3)(ii)}
  travel_adds_to_full_rest: {value: true, description: "U19: hotel travel adds to the full minimum, not to 10:00."}
  short_gaps_add_up: {value: true, description: "U20: the preceding duty is all the work since the last full rest."}

attributes:
  hotel_travel: {type: duration, default: hotel_travel, description: To the hotel at this leg's destination.}
  hotel_at_base: {level: duty, type: truth, default: false, description: The operator lodges the crew after this duty.}

define:
  duty.ends_at_base: duty.destination == crew.base
  duty.comes_home: duty.ends_at_base and not duty.hotel_at_base
  duty.owed_before: >
    max(previous(duty.rest_debt, 0:00) if duty.continues_standby else previous(duty.rest_due, 0:00), 0:00)
  duty.rest_was_short: duty.number > 1 and duty.free_time < duty.owed_before
  duty.unrested: duty.rest_was_short and not duty.after_reduced_rest and not duty.rest_was_cut
  duty.rest_debt: duty.owed_before if duty.unrested and not duty.is_fdp else 0:00
  duty.work_since_rest: >
    sum_since(duty.length + max(duty.reported - duty.fdp_start, 0:00), not (short_gaps_add_up and duty.unrested))
  duty.worked: max(duty.work_since_rest, duty.whole_standby if standby_sets_rest and not duty.has_work else 0:00)
  duty.rest_floor: min_rest_at_base if duty.comes_home else min_rest_away
  leg.far_hotel: 2 * max(leg.hotel_travel - 0:30, 0:00)
  duty.far_hotel: >
    max(duty.last(leg.far_hotel),
    duty.max(leg.far_hotel if stated(leg.hotel_travel) and leg.destination == duty.destination else 0:00),
    0:00 if duty.any(leg.is_flight) else previous(duty.far_hotel, 0:00))
  duty.extra_travel: 0:00 if duty.comes_home else duty.far_hotel
  duty.long_haul_rest: min_long_haul_rest if duty.needs_zone_rest or duty.needs_augmented_rest else 0:00
  duty.added_rest: >
    sum_since((duty.extension_rest if extension_adds_to_full_rest else 0:00) + duty.shortfall, duty.rest_debt == 0:00)
  duty.on_full_rest: (duty.extra_travel if travel_adds_to_full_rest else 0:00) + duty.added_rest
  duty.on_floor: >
    (0:00 if travel_adds_to_full_rest else duty.extra_travel)
    + (0:00 if extension_adds_to_full_rest else duty.extension_rest)
  duty.own_rest: >
    0:00 if duty.is_idle_reserve
    else max(duty.worked, duty.rest_floor + duty.on_floor, duty.long_haul_rest) + duty.on_full_rest
  duty.rest_due: max(duty.own_rest, duty.rest_debt)
  rest.minimum: >
    next(duty.owed_before) if next(duty.continues_standby)
    else max(10:00, previous(duty.long_haul_rest)) if next(duty.rest_was_cut)
    else min(previous(duty.irreducible_rest), previous(duty.rest_due)) if next(duty.after_reduced_rest)
    else previous(duty.rest_due)

rules:
  min_rest:
    level: rest
    source: ORO.FTL.235(b)
    source_when:
      ORO.FTL.205(f)(1)(iii): next(duty.rest_was_cut)
      CS FTL.1.235(c): next(duty.after_reduced_rest) or previous(duty.after_reduced_rest)
      ORO.FTL.205(d)(1): previous(duty.extended)
      CS FTL.1.205(c)(6): previous(duty.needs_augmented_rest)
      CS FTL.1.235(b)(3)(ii): previous(duty.needs_zone_rest)
      CS FTL.1.225(b)(4): previous(duty.standby > 0:00 and not duty.is_fdp)
      CS FTL.1.225(a)(1): previous(duty.idle_at_airport)
      ORO.FTL.235(a)(1): previous(duty.comes_home)
      ORO.FTL.235(a)(2): rest.at_base
    description: Owed before an FDP, and after a standby that led to none.
    when: >
      next(duty.is_fdp) or previous(duty.idle_at_airport or duty.standby > 0:00 and not duty.is_fdp)
      and not next(duty.continues_standby)
    require: rest.length >= rest.minimum
    message: Rest of {actual} at {rest.airport} is under {limit} (after {previous(duty.worked)} of duty)
  rest_after_history:
    level: duty
    source: ORO.FTL.235(b)
    source_when: {ORO.FTL.235(a)(1): duty.origin == crew.base}
    description: The rest before the first FDP, as far as the earlier totals show it.
    when: duty.number == 1 and duty.is_fdp and given(history.last_release)
    require: >
      duty.start - history.last_release >= (min_rest_away if duty.reduced_rest
      else max(history.last_duty, min_rest_at_base if duty.origin == crew.base else min_rest_away))
    message: The earlier totals leave a rest of {actual} at most, which is under {limit}

tests:
  base: MAD
  set: {report_time: "0:00", release_time: "0:00"}
  cases:
    - {name: a hotel at base, days: [MAD-BCN-MAD 17:00-21:00 hotel_at_base, MAD-BCN 07:00-08:00], expect: legal,
       sources: {min_rest: ORO.FTL.235(a)(2)}}
    - {name: so does a far hotel, days: [MAD-BCN 08:00-10:00 hotel_travel=1:00, ground 10:00-12:00, BCN-MAD 22:59+1:00],
       expect: [min_rest], limits: {min_rest: "11:00"}}
    - {name: also on the next day, expect: [min_rest], limits: {min_rest: "11:00"},
       days: {1: MAD-BCN 08:00-10:00 hotel_travel=1:00, 2: [ground 10:00-12:00, BCN-MAD 22:59+1:00]}}
    - {name: yesterday's 13 hours ended at 13:00 or later, history: {totals: {0: {duty: "13:00"}}},
       days: MAD-BCN 00:59-02:00, expect: [rest_after_history]}
    - {name: which may leave the rest, history: {totals: {0: {duty: "13:00"}}}, days: MAD-BCN 01:00-02:00,
       expect: legal}
    - {name: U19, days: &far [MAD-LOS 08:00-20:00 hotel_travel=1:00, LOS-MAD 08:00-14:00], expect: [min_rest]}
    - {name: U19 on the floor, set: {travel_adds_to_full_rest: false}, days: *far, expect: legal}
    - {name: U20, days: &gaps [MAD-BCN 07:00-16:00, ground 01:00-05:00, BCN-MAD 16:00-17:00], expect: [min_rest]}
    - {name: U20 the last duty only, set: {short_gaps_add_up: false}, days: *gaps, expect: legal}
