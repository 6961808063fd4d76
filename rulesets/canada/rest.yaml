description: Rest after a duty, 700.40 and 700.71(2), with what other sections add to it.

parameters:
  hotel_travel: {value: "0:30", override: free, source: 700.40(1), description: Each way to a hotel. It is no rest.}
  home_travel: {value: "0:30", override: free, source: 700.40(3), description: Each way to the member's own lodging.}
  min_rest_at_base: {value: "12:00", override: higher, source: 700.40(1)(a)(i)}
  min_rest_at_home: {value: "11:00", override: higher, source: 700.40(1)(a)(i), description: Travel comes on top.}
  min_rest_in_hotel: {value: "10:00", override: higher, source: 700.40(1)(a)(ii) and (b)}
  rest_after_other_work:
    value: true
    source: 101.01 and 700.40(1)
    description: Ground duty that is no part of the next FDP or reserve is followed by the same rest as an FDP.

attributes:
  hotel_travel: {type: duration, default: hotel_travel, description: To the hotel at this leg's destination.}
  hotel_at_base: {level: duty, type: truth, default: false, description: The operator lodges the crew after this duty.}
  home_travel: {level: crew, type: duration, default: home_travel, description: Each way to the member's own lodging.}

define:
  # A far hotel stays far until the crew flies on.
  duty.own_hotel: >
    duty.max(leg.hotel_travel where stated(leg.hotel_travel) and leg.destination == duty.destination, hotel_travel)
  duty.hotel: latest(duty.own_hotel where duty.any(leg.is_flight or stated(leg.hotel_travel)), hotel_travel)
  duty.lodged: duty.destination != crew.base or duty.hotel_at_base
  duty.travel: duty.hotel if duty.lodged else 0:00
  duty.travel_before: previous(duty.travel, 0:00 if duty.origin == crew.base else hotel_travel)

  rest_at_base: min(min_rest_at_base, min_rest_at_home + 2 * crew.home_travel)
  duty.basic_rest: min_rest_in_hotel + 2 * duty.travel if duty.lodged else rest_at_base
  duty.worked: duty.release - duty.fdp_start
  duty.is_long: duty.has_work and duty.worked - duty.deadhead_block >= duty.basic_fdp + 1:00
  duty.long_duty_rest: duty.worked - duty.deadhead_block if duty.is_long else 0:00
  duty.longer_rest: max(duty.long_duty_rest, duty.zone_hours, duty.augmented_rest) + 2 * duty.travel
  duty.rest_due: >
    max(duty.basic_rest, duty.longer_rest) + duty.extension if extension_adds_to_full_rest
    else max(duty.basic_rest + duty.extension, duty.longer_rest)
  duty.owes_rest: duty.any(leg.is_flight or leg.kind == "airport_standby") or duty.is_long
  rest.free: rest.length - next(duty.rest_lost)

rules:
  min_rest:
    level: rest
    source: 700.40(1)
    source_when:
      700.63(3): previous(duty.extension > 0:00)
      700.60(7): previous(duty.augmented_rest > 0:00)
      700.40(2): previous(duty.long_duty_rest > duty.zone_hours and duty.longer_rest > duty.basic_rest)
      700.42(1): previous(duty.zones_away >= 4:00)
      700.42(2)(a): previous(duty.zone_hours > 0:00)
      700.71(2): previous(duty.sectors == 0 and duty.any(leg.kind == "airport_standby"))
      700.43(4): previous(duty.sectors == 0 and duty.deadheads > 0)
    when: >
      previous(duty.owes_rest) or rest_after_other_work and previous(duty.has_work) and next(duty.is_fdp or
      duty.is_reserve)
    require: rest.free >= previous(duty.rest_due)
    message: >
      Rest of {actual} at {rest.airport} is under {limit}, which includes {previous(2 * duty.travel)} of hotel travel
  rest_after_history:
    level: duty
    source: 700.40(1)
    description: The rest before the first FDP, as far as the earlier totals show it.
    when: duty.number == 1 and duty.is_fdp and given(history.last_release)
    require: >
      duty.rest_end - history.last_release
      >= (rest_at_base if duty.origin == crew.base else min_rest_in_hotel + 2 * hotel_travel)
    message: The earlier totals leave a rest of {actual} at most, which is under {limit}

tests:
  base: YYZ
  set: {report_time: "0:00", release_time: "0:00", hotel_travel: "0:00"}
  cases:
    - {name: 12 hours at base, days: [&home YYZ-YUL-YYZ 17:00-20:00, YYZ-YUL 08:00+1:00], expect: legal}
    - {name: a minute less, days: &short [*home, YYZ-YUL 07:59+1:00], expect: [min_rest], sources: {min_rest: 700.40(1)}}
    - {name: or 11 and the journey both ways, crew: {home_travel: "0:15"}, days: *short, expect: legal,
       limits: {min_rest: "11:30"}}
    - {name: never under 11, set: {home_travel: "0:00"}, days: [*home, YYZ-YUL 06:59+1:00], expect: [min_rest]}
    - {name: nor over 12, crew: {home_travel: "2:00"}, days: *short, expect: [min_rest], limits: {min_rest: "12:00"}}
    - {name: or 10 in a hotel, days: [YYZ-YUL-YYZ 17:00-20:00 hotel_at_base hotel_travel=0:10, YYZ-YUL 06:20+1:00],
       expect: legal, limits: {min_rest: "10:20"}}
    - {name: 10 hours away, days: [&away YYZ-YUL 20:00-21:00, YUL-YYZ 07:00+1:00], expect: legal}
    - {name: a minute less, days: [*away, YUL-YYZ 06:59+1:00], expect: [min_rest]}
    - {name: the journey is no rest, set: {hotel_travel: "0:30"}, days: [*away, YUL-YYZ 07:59+1:00], expect: [min_rest]}
    - {name: ground duty does not hide a far hotel, expect: [min_rest], limits: {min_rest: "13:00"},
       days: [YYZ-YUL 19:00-20:00 hotel_travel=1:30, ground 12:00-21:00, YUL-YYZ 09:59+1:00]}
    - {name: the rest is free of ground duty, days: [*home, ground 07:59-09:00], expect: [min_rest]}
    - {name: and of reserve, days: [*home, reserve 21:00-23:00], expect: [min_rest]}
    - {name: and of positioning, days: [*home, YYZ-YUL 07:59+1:00 deadhead], expect: [min_rest]}
    - {name: it follows positioning too, days: [YYZ-YUL 20:00-21:00 deadhead, ground 06:59-09:00], expect: [min_rest],
       sources: {min_rest: 700.43(4)}}
    - {name: and standby, days: [airport_standby 14:00-20:00, ground 07:59-09:00], expect: [min_rest],
       sources: {min_rest: 700.71(2)}}
    - {name: and ground duty before an FDP, days: &class [ground 14:00-20:00, YYZ-YUL 07:59+1:00], expect: [min_rest]}
    - {name: or only the others, set: {rest_after_other_work: false}, days: *class, expect: legal}
    - {name: 0:59 past the maximum adds nothing, days: [YYZ-YUL-YYZ 07:00-20:00 release=20:59, YYZ-YUL 08:59+1:00],
       expect: legal}
    - {name: an hour makes the rest as long as the duty, expect: [min_rest], limits: {min_rest: "14:00"},
       days: [YYZ-YUL-YYZ 07:00-20:00, ground 20:00-21:00, YYZ-YUL 10:59+1:00], sources: {min_rest: 700.40(2)}}
    - {name: yesterday's 15 hours ended at 15:00 or later, history: &yesterday {totals: {0: {duty: "15:00"}}},
       days: YYZ-YUL 02:59+1:00, expect: [rest_after_history]}
    - {name: which may leave 12 hours, history: *yesterday, days: YYZ-YUL 03:00+1:00, expect: legal}
