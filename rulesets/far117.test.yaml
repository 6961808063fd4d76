# Each provision at its edge. A line's times are those of the FDP unless it says more.
schema: 1
base: CLT
set: {report_time: "0:00", release_time: "0:00"}
cases:
  # Acclimation
  - {name: 35:59 in a new theater, days: {1: &east CLT-FRA 10:00Z+8:00, 3: FRA-MUC 05:59Z+1:00}, expect: legal,
     limits: {max_daily_fdp: "8:30"}, sources: {max_daily_fdp: 117.13(b)}}
  - {name: 36 hours acclimate, days: {1: *east, 3: FRA-MUC 06:00Z+1:00}, expect: legal, limits: {max_daily_fdp: "14:00"}}
  - {name: 71:59 at work there, days: {1: *east, 2 to 3: &hop FRA-MUC-FRA 15:00Z+3:00, 4: FRA-MUC 17:59Z+1:00},
     expect: legal, limits: {max_daily_fdp: "12:30"}}
  - {name: 72 hours acclimate, days: {1: *east, 2 to 3: *hop, 4: FRA-MUC 18:00Z+1:00}, expect: legal,
     limits: {max_daily_fdp: "12:00"}}
  - {name: home again before acclimating, days: {1: *east, 2: FRA-CLT 14:00Z+9:00, 3: CLT-ATL 12:00+1:00}, expect: legal,
     limits: {max_daily_fdp: "13:00"}}
  - {name: history says where, history: {acclimatised_to: FRA}, days: CLT-ATL 12:00+1:00, expect: legal,
     limits: {max_daily_fdp: "11:30"}}

  # Augmented crews
  - {name: three pilots fly 13:00, days: CLT-NRT 08:00+13:01 extra_pilots=1 rest_facility=1, expect: [max_flight_time]}
  - {name: four fly 17:00, days: CLT-SIN 08:00+17:00 extra_pilots=2 rest_facility=1, expect: legal}
  - {name: no rest in the second half, expect: [inflight_rest],
     days: [CLT-FRA 08:00+8:00 extra_pilots=1 rest_facility=1, FRA-MUC 03:00+2:00 extra_pilots=1 rest_facility=1]}
  - {name: four segments, days: CLT-SFO-CLT-SFO-CLT 08:00+18:00 extra_pilots=2 rest_facility=1,
     expect: [augmented_segments], ignore: [inflight_rest]}

  # Split duty
  - {name: no credit unless marked, days: &split [CLT-ATL 21:00-23:00, ATL-CLT 06:00-09:30], expect: [max_daily_fdp]}
  - {name: or planned, set: {plan_split_duty: true, break_accommodation: suitable}, days: *split, expect: legal,
     values: {max_daily_fdp: "7:00", fdp_168_hours: "7:00"}}
  - {name: none past 14 hours, days: [CLT-ATL 21:00-23:00 split_duty accommodation=suitable, ATL-CLT 09:00-11:01],
     expect: [max_daily_fdp]}
  - {name: none under 3 hours inside the night, days: [CLT-ATL 23:00-01:31 split_duty accommodation=suitable, ATL-CLT 08:00-10:00],
     expect: [max_daily_fdp]}
  - {name: none before the first segment, expect: [max_daily_fdp],
     days: [CLT-ATL 21:00-23:00 deadhead split_duty accommodation=suitable, ATL-CLT 06:00-10:30]}

  # Extensions
  - {name: half an hour needs no report, days: {1 to 2: CLT-ATL-CLT 13:00-01:30 discretion actual}, expect: legal, warns: []}
  - {name: more is allowed once, days: &twice {1: &long CLT-ATL-CLT 13:00-01:31 discretion actual, 2: *long},
     expect: [long_extensions]}
  - {name: between 30-hour rests, days: {1: *long, 3: *long}, expect: legal}
  - {name: flight time may overrun after takeoff, days: CLT-FRA 08:00+9:20 actual airborne_delay=0:20, expect: legal,
     warns: [extension_report]}

  # Reserve
  - {name: 14 hours on short call, days: standby 06:00-20:00, expect: legal}
  - {name: and a minute, days: standby 06:00-20:01, expect: [max_rap]}
  - {name: rest between two, days: [standby 06:00-20:00, standby 05:59-12:00], expect: [min_rest],
     sources: {min_rest: 117.21(c)(2)}}
  - {name: no 16-hour cap when augmented, days: [standby 02:00-10:00, CLT-NRT 10:00+13:00 extra_pilots=1 rest_facility=1],
     expect: legal, limits: {max_rap_and_fdp: "21:00"}}
  - {name: airport standby is FDP, days: [airport_standby 08:00-16:00, CLT-BOS 20:00-22:01], expect: [max_daily_fdp]}
  - {name: long call runs from day to day, days: {1 to 3: reserve 00:00-00:00}, expect: legal}
  - {name: but is no rest, days: [reserve 00:00-12:00, CLT-ATL 14:00-15:00], expect: [rest_after_long_call]}
  - {name: unless ten hours follow, set: {duty_break: "12:00"}, days: [reserve 00:00-04:00, CLT-ATL 14:00-15:00], expect: legal}
  - {name: nor does it lead straight to short call, days: [reserve 00:00-12:00, standby 12:00-20:00], expect: [min_rest]}
  - {name: notice for the WOCL, days: [reserve 00:00-12:00, CLT-ATL-CLT 23:00-03:00 contact=11:00], expect: legal}
  - {name: a minute less, days: [reserve 00:00-12:00, CLT-ATL-CLT 23:00-03:00 contact=11:01], expect: [wocl_notice]}

  # Cumulative limits
  - {name: 1000 hours, history: {totals: {-360 to -40: {block: "998:00"}}}, days: CLT-BOS 08:00+2:00, expect: legal}
  - {name: and a minute, history: {totals: {-360 to -40: {block: "998:00"}}}, days: CLT-BOS 08:00+2:01, expect: [block_365_days]}
  - {name: 190 hours and a minute, history: {totals: {-25 to -8: {fdp: "188:00"}}}, days: CLT-BOS 08:00+2:01,
     expect: [fdp_672_hours]}
  - {name: an extension may not pass them, history: {totals: {-4 to -1: {fdp: "58:00"}}},
     days: CLT-BOS 08:00+2:01 discretion actual, expect: [fdp_168_hours]}
  - {name: a delay after takeoff may, history: {totals: {-4 to -1: {fdp: "58:00"}}},
     days: CLT-BOS 08:00+2:01 actual airborne_delay=0:01, expect: legal}

  # Rest
  - {name: ten hours, days: [CLT-ATL 20:00-21:00, ATL-CLT 07:00-08:00], expect: legal}
  - {name: a minute less, days: [CLT-ATL 20:00-21:00, ATL-CLT 06:59-08:00], expect: [min_rest]}
  - {name: a far hotel, days: [CLT-ATL 20:00-21:00 hotel_travel=1:15, ATL-CLT 07:00-08:00], expect: [min_rest],
     limits: {min_rest: "10:30"}}
  - {name: none is owed before a deadhead, days: [CLT-ATL 20:00-21:00, ATL-CLT 06:00-07:00 deadhead], expect: legal}
  - {name: after a long deadhead, days: [CLT-HNL 08:00+15:00 deadhead, HNL-OGG 08:59+1:00], expect: [rest_after_deadhead]}
  - {name: the 30 hours still fit, days: {1 to 6: &day CLT-ATL-CLT 08:00-11:00, 7: CLT-ATL 02:00-03:00}, expect: legal}
  - {name: and a minute later do not, days: {1 to 6: *day, 7: CLT-ATL 02:01-03:00}, expect: [weekly_rest]}
  - name: 56 hours after a long trip
    days: {1: *east, 8: FRA-CLT 10:00Z+8:00, 11: CLT-ATL 08:00+1:00}
    expect: legal
  - name: which hold three nights
    days: {1: *east, 8: FRA-CLT 10:00Z+8:00, 11: CLT-ATL 06:59+1:00}
    expect: [rest_after_long_trip]
  - {name: not after 168 hours away, days: {1: *east, 8: FRA-CLT 02:00Z+8:00, 9: CLT-ATL 08:00+1:00}, expect: legal}

  # Consecutive nights
  - {name: three nights, days: {1 to 3: &night CLT-ATL-CLT 22:00-03:00}, expect: legal}
  - {name: four, days: {1 to 4: *night}, expect: [consecutive_nights]}
  - {name: five with breaks, days: {1 to 5: &rested [CLT-ATL 22:00-23:00 split_duty accommodation=suitable, ATL-CLT 02:00-03:00]},
     expect: legal}
  - {name: which each must have, days: {1: *night, 2 to 4: *rested}, expect: [consecutive_nights]}

  # Flight attendants
  - {name: 14 hours to release, category: cabin, days: CLT-SFO-CLT 23:00+13:45 release=13:00, expect: legal}
  - {name: and a minute, category: cabin, days: CLT-SFO-CLT 23:00+13:45 release=13:01, expect: [cabin_duty]}
  - {name: 20 hours only abroad, category: cabin, days: CLT-SFO-CLT 06:00+18:01 extra_attendants=3, expect: [cabin_duty]}
  - {name: as here, category: cabin, days: CLT-SIN 06:00+20:00 extra_attendants=3 international, expect: legal}
  - {name: an actual duty inside the limit, category: cabin, days: CLT-ATL 08:00+1:00 actual, expect: legal, warns: []}
  - {name: 12 hours after a long duty, category: cabin, expect: [cabin_rest], limits: {cabin_rest: "12:00"},
     days: [&longer CLT-SFO-CLT 06:00-21:00 extra_attendants=1, CLT-ATL 08:59-10:00]}
  - {name: or 10 and then 14, category: cabin, expect: legal, limits: {cabin_rest: "14:00"},
     days: [*longer, CLT-ATL 07:00-18:00 reduced_rest, ATL-CLT 08:00-09:00]}
  - {name: starting within 24 hours, category: cabin, expect: [cabin_compensation],
     days: [*longer, CLT-SFO-CLT 07:00-21:01 reduced_rest extra_attendants=1]}
  - {name: six days of work, category: cabin, days: {1 to 6: *day}, expect: legal}
  - {name: seven, category: cabin, days: {1 to 7: *day}, expect: [cabin_day_off]}
  - {name: Part 117 by approval, category: cabin, set: {cabin_uses_part_117: true}, days: CLT-SFO-CLT 23:00+13:00,
     expect: [max_daily_fdp, max_flight_time]}
