# Worked examples that others have published, restated. docs/far117.md credits their sources.
# S marks an example, and W a published answer that is wrong. A line's times are those of the FDP unless it says more.
schema: 1
base: CLT
set: {report_time: "0:00", release_time: "0:00"}
cases:
  - {name: S1 07:30, date: 2023-11-15, days: CLT-ATL-CLT 12:30Z+4:00, expect: legal, limits: {max_daily_fdp: "14:00"}}
  - {name: S1 five segments, date: 2023-11-15, days: CLT-ATL-CLT-ATL-CLT-ATL 12:30Z+9:00, expect: legal,
     limits: {max_daily_fdp: "12:30"}}
  - {name: S1 eight, date: 2023-11-15, days: CLT-ATL-CLT-ATL-CLT-ATL-CLT-ATL-CLT 22:00Z+9:00, expect: legal,
     limits: {max_daily_fdp: "9:00"}}
  - {name: S1 04:15, date: 2023-11-15, days: CLT-ATL 09:15Z+1:00, expect: legal, limits: {max_daily_fdp: "10:00"}}
  - {name: S1 07:30 in summer, date: 2023-07-15, days: CLT-ATL 11:30Z+1:00, expect: legal, limits: {max_daily_fdp: "14:00"}}
  - {name: S1 06:30 in summer, date: 2023-07-15, days: CLT-ATL 10:30Z+1:00, expect: legal, limits: {max_daily_fdp: "13:00"}}
  - {name: S1 08:00, date: 2023-11-15, days: CLT-ATL 13:00Z+1:00, expect: legal, limits: {max_flight_time: "9:00"}}
  - {name: S1 20:00, date: 2023-11-16, days: CLT-ATL 01:00Z+1:00, expect: legal, limits: {max_flight_time: "8:00"}}

  - {name: S2 reserve and FDP end by 18:00, days: [standby 02:00-10:00, CLT-SFO 10:00+8:01], expect: [max_rap_and_fdp],
     limits: {max_rap_and_fdp: "16:00"}}
  - {name: S2 or 20:00 extended, days: [standby 02:00-10:00, CLT-SFO 12:00+8:00 report=10:00 discretion actual],
     expect: legal, limits: {max_rap_and_fdp: "18:00", max_daily_fdp: "16:00"}}

  - name: S3 the third night ends before 02:00
    days: {1 to 2: &night CLT-ATL-CLT 22:00-03:00, 3: CLT-ATL-CLT 21:00-01:30, 4: *night}
    expect: legal
    values: {consecutive_nights: 1}
  - name: S3 and a delay does not change the run
    days: {1 to 2: *night, 3: CLT-ATL-CLT 21:00-02:30 actual scheduled_arrival=01:30, 4: *night}
    expect: legal

  - name: S4 augmented and not acclimated
    base: HNL
    date: 2027-02-17
    days:
      1: &out HNL-BOS 16:20+9:50 report=15:20 release=07:25 extra_pilots=1 rest_facility=1
      3: BOS-HNL 09:15+11:30 report=08:00 extra_pilots=1 rest_facility=1
    expect: legal
    values: {min_rest: "24:35", max_flight_time: "11:30"}
    limits: {max_daily_fdp: "14:30", max_flight_time: "13:00"}
  - {name: S4 extended, base: HNL, date: 2027-02-17, expect: legal, values: {max_daily_fdp: "16:30"},
     days: {1: *out, 3: BOS-HNL 13:00+11:30 report=08:00 extra_pilots=1 rest_facility=1 discretion actual}}
  - {name: S4 class 2, base: HNL, date: 2027-02-17, expect: legal, limits: {max_daily_fdp: "13:30"},
     days: {1: *out, 3: BOS-HNL 09:15+11:30 report=08:00 extra_pilots=1 rest_facility=2}}
  - {name: S4 class 3, base: HNL, date: 2027-02-17, expect: [max_daily_fdp], limits: {max_daily_fdp: "12:30"},
     days: {1: *out, 3: BOS-HNL 09:15+11:30 report=08:00 extra_pilots=1 rest_facility=3}}

  - name: S5 a required schedule check ends rest
    days: {1 to 5: &office ground 09:00-17:00, 6: ground 18:00-23:59, 7: CLT-ATL 10:00-11:00}
    expect: [weekly_rest]
  - {name: S5 which would have been long enough, days: {1 to 5: *office, 7: CLT-ATL 10:00-11:00}, expect: legal}

  - name: S6 the lower of two clocks
    base: HNL
    date: 2026-07-10
    days: &two {1: HNL-LAX 07:00+6:00, 3: LAX-HNL 07:45+6:00}
    expect: legal
    limits: {max_daily_fdp: "10:00", max_flight_time: "8:00"}
  - {name: S6 or the carrier's choice, base: HNL, date: 2026-07-10, set: {table_clock: series}, days: *two, expect: legal,
     limits: {max_daily_fdp: "14:00", max_flight_time: "9:00"}}

  - {name: S7 19:00, days: CLT-BOS 17:00-19:00 report=05:00 discretion actual, expect: legal, warns: [extension_report]}
  - {name: S7 19:01, days: CLT-BOS 17:00-19:01 report=05:00 discretion actual, expect: [max_daily_fdp]}
  - {name: S7 never as a plan, days: CLT-BOS 17:00-19:00 report=05:00 discretion, expect: [max_daily_fdp]}
  - {name: S7 00:30, days: CLT-ATL-CLT-ATL-CLT-ATL 10:00-00:30 discretion actual, expect: legal}
  - {name: S7 00:31, days: CLT-ATL-CLT-ATL-CLT-ATL 10:00-00:31 discretion actual, expect: [max_daily_fdp]}
  - {name: S7 8:00 flown, days: [CLT-SFO 10:00+8:00 discretion actual, SFO-LAX 15:30+1:00], expect: legal}
  - {name: S7 8:01 flown, days: [CLT-SFO 10:00+8:01 discretion actual, SFO-LAX 15:30+1:00], expect: [max_flight_time]}
  - {name: S7 7:01 flown at night, days: [CLT-SFO 01:00+7:01 discretion actual, SFO-LAX 05:30+1:00], expect: [max_flight_time]}

  - name: S8 a deadhead after the last flight
    base: HNL
    date: 2026-11-12
    days: [HNL-LAX 07:00+5:00 report=06:00, LAX-SFO 15:00+1:30 deadhead]
    expect: legal
    values: {max_daily_fdp: "6:00", max_flight_time: "5:00"}
    limits: {max_daily_fdp: "13:00", max_flight_time: "9:00"}
  - {name: S8 deadheads alone have no FDP limit, days: CLT-SYD 06:00+22:00 deadhead, expect: legal}

  - {name: S9 flight time, history: {totals: {-20 to -1: {block: "99:00"}}}, days: CLT-BOS 10:00-12:00 report=08:00,
     expect: [block_672_hours], values: {block_672_hours: "101:00"}}
  - {name: S9 FDP, history: {totals: {-5 to -1: {fdp: "59:00"}}}, days: CLT-BOS 08:00-11:00, expect: [fdp_168_hours],
     values: {fdp_168_hours: "62:00"}}

  - {name: S10 a check for more flying, days: CLT-BOS 08:00-11:00 release=11:15 awaiting_flying, expect: legal,
     values: {fdp_168_hours: "3:15"}}
  - {name: S10 held at the airport, days: [CLT-BOS 08:00-11:00, airport_standby 11:00-16:00], expect: legal,
     values: {fdp_168_hours: "8:00"}}
  - {name: S10 a deadhead and then a check, days: [CLT-BOS 08:00-11:00, BOS-CLT 12:00-15:00 deadhead, ground 15:00-15:15],
     expect: legal, values: {fdp_168_hours: "3:00"}}

  - name: S11 a break shortened before report
    days: [CLT-ATL 21:00-23:00 split_duty accommodation=suitable scheduled_break=3:00, ATL-CLT 03:00-10:00]
    expect: legal
    ignore: [max_flight_time]
    values: {max_daily_fdp: "10:00"}
  - name: S11 and one cut later
    days: [CLT-ATL 21:00-23:00 split_duty accommodation=suitable scheduled_break=5:00, ATL-CLT 03:00-10:00]
    expect: [max_daily_fdp]
    ignore: [max_flight_time]

  - name: S12 an attendant's delay is no breach
    category: cabin
    date: 2027-01-11
    days: CLT-BOS 16:20+2:00 report=2027-01-10T08:00 actual scheduled_arrival=2027-01-10T11:00
    expect: legal
    warns: [cabin_overrun]
    values: {cabin_overrun: "34:20"}

  - {name: W1 the FDP's own limit binds first, days: [standby 02:00-04:30, CLT-ATL-CLT 04:30-14:31], expect: [max_daily_fdp]}
  - {name: W2 eleven hours from 05:00, days: CLT-ATL-CLT-ATL 05:00-16:00, expect: legal, limits: {max_daily_fdp: "12:00"}}
  - {name: W3 nothing comes off for the WOCL, days: CLT-ATL-CLT 22:00-09:00, expect: legal, limits: {max_daily_fdp: "11:00"}}
  - {name: W4 13:00, days: CLT-ATL 13:00-14:00, expect: legal, limits: {max_daily_fdp: "12:00"}}
  - {name: W4 08:00, days: CLT-ATL 08:00-09:00, expect: legal, limits: {max_daily_fdp: "14:00"}}
  - {name: W5 an unforeseen cause within the carrier's control, days: CLT-ATL-CLT 13:00-02:00 discretion actual, expect: legal}
  - {name: W6 nine hours are too few for an attendant, category: cabin, expect: [cabin_rest], limits: {cabin_rest: "10:00"},
     days: [CLT-ATL 20:00-21:00, ATL-CLT 06:00-07:00 reduced_rest]}
