# Worked examples that others have published, restated. docs/easa.md credits their sources.
# E marks an example, and W a published answer that is wrong. A line's times are those of the FDP unless it says more.
schema: 1
base: MAD
set: {report_time: "0:00", release_time: "0:00"}
cases:
  - name: E01 steps of two hours carry acclimatisation along
    base: KEF
    days: {1: KEF-ATH 08:00+5:00, 2: ATH-DXB 10:00+5:00, 3: DXB-DAC 08:00+4:00, 4: DAC-KEF 06:00+13:00}
    expect: legal
    limits: {max_daily_fdp: "13:00"}
  - name: E01 and time-zone rest is owed afterwards
    base: KEF
    days:
      {1: KEF-ATH 08:00+5:00, 2: ATH-DXB 10:00+5:00, 3: DXB-DAC 08:00+4:00, 4: DAC-KEF 06:00+13:00, 6: KEF-LHR 08:00+3:00}
    expect: [zone_rest]
  - {name: E01 a Helsinki crew in London is on London time, base: HEL, days: LHR-HEL 05:00+3:00, expect: legal,
     limits: {max_daily_fdp: "12:00"}}

  - name: E02 state B in New York
    base: LHR
    date: 2027-07-12
    days: {1: LHR-JFK 15:35Z+8:00, 3: JFK-LHR 00:15Z+7:00}
    expect: legal
    limits: {max_daily_fdp: "11:00"}
    sources: {max_daily_fdp: ORO.FTL.205(b)(1)}
  - name: E02 state X in Houston
    base: LHR
    date: 2027-07-12
    days: {1: LHR-IAH 08:00Z+10:00, 3: IAH-LHR 20:25Z+9:00}
    expect: legal
    limits: {max_daily_fdp: "11:00"}
    sources: {max_daily_fdp: ORO.FTL.205(b)(2)}

  - {name: E03 13:29, days: MAD-LOS-MAD 13:29+13:00, expect: legal, limits: {max_daily_fdp: "13:00"}}
  - {name: E03 13:30, days: MAD-LOS-MAD 13:30+13:00, expect: [max_daily_fdp], limits: {max_daily_fdp: "12:45"}}
  - {name: E03 18:00, days: MAD-LOS-MAD 18:00-05:00, expect: legal, limits: {max_daily_fdp: "11:00"}}
  - {name: E03 nine sectors, days: MAD-BCN-MAD-BCN-MAD-BCN-MAD-BCN-MAD-BCN 05:45+9:15, expect: legal,
     limits: {max_daily_fdp: "9:15"}}
  - {name: E03 unknown, days: &unknown {1: MAD-BKK 08:00+11:00, 4: BKK-SIN-BKK 08:00+11:00}, expect: legal,
     limits: {max_daily_fdp: "11:00"}}
  - {name: E03 unknown with FRM, set: {frm: true}, days: *unknown, expect: legal, limits: {max_daily_fdp: "12:00"}}

  - name: E04 the cabin's FDP and limit are both longer by its earlier report
    category: cabin
    set: {cabin_early_report: "0:15"}
    days: [MAD-LOS 10:15+7:00, LOS-MAD 17:45+8:30 extra_pilots=1 rest_facility=1 inflight_rest=2:35]
    expect: legal
    values: {max_daily_fdp: "16:15"}
    limits: {max_daily_fdp: "16:15", cabin_inflight_rest: "2:35"}

  - {name: E05 07:00, days: MAD-BCN-MAD-BCN-MAD-BCN 07:00+12:30 extension, expect: legal, limits: {max_daily_fdp: "12:30"}}
  - {name: E05 06:15, days: MAD-BCN-MAD-BCN-MAD 06:15+12:15 extension, expect: legal, limits: {max_daily_fdp: "12:15"}}
  - {name: E05 06:00, days: MAD-LOS 06:00+13:15 extension, expect: [extension_allowed, max_daily_fdp]}
  - {name: E05 13:30, days: MAD-BCN-MAD-BCN-MAD-BCN 13:30+11:30 extension, expect: [extension_allowed, max_daily_fdp]}
  - name: E05 a third extension in seven days
    date: 2027-11-01
    days: {10: &extended MAD-BCN-MAD 07:00-12:00 extension, 12 to 13: *extended}
    expect: [extensions_7_days]
  - {name: E05 but not a week before, date: 2027-11-01, days: {10: *extended, 17 to 18: *extended}, expect: legal}

  - name: E06 two hours more after an extension, if there were two before
    set: {release_time: "0:30"}
    days: {1: MAD-BCN-MAD 13:00-17:30, 2: MAD-LOS-MAD 08:00-22:00 extension, 3: MAD-BCN 15:00-16:00}
    expect: legal
    limits: {min_rest: "16:30"}
  - name: E06 and otherwise four
    set: {release_time: "0:30"}
    days: {1: MAD-BCN-MAD 13:00-17:31, 2: MAD-LOS-MAD 08:00-22:00 extension, 3: MAD-BCN 15:00-16:00}
    expect: [min_rest]
    limits: {min_rest: "18:30"}

  - name: E07 three pilots can rest on a sector of 11:00
    days: [MAD-LIS 08:00+1:30, LIS-GRU 09:30+11:00 extra_pilots=1 rest_facility=1]
    expect: legal
  - name: E07 but not on one of 5:00
    days: [MAD-LOS 08:00+7:00, LOS-MAD 16:30+5:00 extra_pilots=1 rest_facility=1]
    expect: [max_daily_fdp]
    limits: {max_daily_fdp: "13:00"}

  - {name: E08 a sector of 9:40, days: MAD-GRU 08:00+9:40 extra_pilots=1 rest_facility=1, expect: legal,
     limits: {max_daily_fdp: "17:00"}}
  - {name: E08 one of exactly 9:00, days: MAD-GRU 08:00+9:30 airborne=9:00 extra_pilots=1 rest_facility=1, expect: legal,
     limits: {max_daily_fdp: "16:00"}}
  - {name: E08 three sectors, days: [MAD-BCN-MAD 08:00+3:00, MAD-GRU 12:00+9:40 extra_pilots=1 rest_facility=1],
     expect: legal, limits: {max_daily_fdp: "16:00"}}
  - {name: E08 four sectors, days: [MAD-BCN-PMI-MAD 08:00+3:00, MAD-GRU 12:00+9:40 extra_pilots=2 rest_facility=1],
     expect: [max_daily_fdp], limits: {max_daily_fdp: "12:00"}}
  - {name: E08 rest after 12:30, days: [MAD-LOS 08:00+12:30 extra_pilots=1 rest_facility=1, LOS-MAD 10:30+6:00],
     expect: legal, limits: {min_rest: "14:00"}}
  - {name: E08 rest after 16:30, days: [MAD-LOS 08:00+16:30 extra_pilots=1 rest_facility=1, LOS-MAD 16:59+6:00],
     expect: [min_rest], limits: {min_rest: "16:30"}}
  - {name: E08 cabin 16:00 in class 3, category: cabin, expect: legal, limits: {cabin_inflight_rest: "3:00"},
     days: MAD-GRU 08:00+16:00 extra_pilots=2 rest_facility=1 cabin_facility=3 inflight_rest=3:00}
  - {name: E08 cabin 16:01 in class 3, category: cabin, expect: [cabin_inflight_rest], limits: {cabin_inflight_rest: none},
     days: MAD-GRU 08:00+16:01 extra_pilots=2 rest_facility=1 cabin_facility=3 inflight_rest=5:00}
  - {name: E08 cabin 16:01 in class 2, category: cabin, expect: legal, limits: {cabin_inflight_rest: "3:00"},
     days: MAD-GRU 08:00+16:01 extra_pilots=2 rest_facility=1 cabin_facility=2 inflight_rest=3:00}
  - {name: E08 cabin 16:01 in class 1, category: cabin, expect: legal, limits: {cabin_inflight_rest: "2:35"},
     days: MAD-GRU 08:00+16:01 extra_pilots=2 rest_facility=1 inflight_rest=2:35}

  - {name: E09 discretion adds to the basic limit, days: MAD-LOS-MAD 07:00-22:00 extension discretion actual,
     expect: legal, warns: [discretion_report], limits: {max_daily_fdp: "15:00"}}
  - {name: E09 and not to the extended one, days: MAD-LOS-MAD 07:00-22:30 extension discretion actual,
     expect: [max_daily_fdp]}

  - {name: E10 a delay of 3:00, days: MAD-LOS 09:00-22:00 scheduled_report=06:00, expect: legal,
     limits: {max_daily_fdp: "13:00"}}
  - {name: E10 a delay that is rest, days: MAD-LOS 17:00+6:00 scheduled_report=06:00 undisturbed, expect: legal,
     limits: {max_daily_fdp: "11:00"}}

  - name: E11 positioning is FDP and duty, but no sector and no flight time
    days: [MAD-BCN 06:30-08:00 deadhead report=06:00, BCN-MAD 09:00-11:00 release=11:30]
    expect: legal
    values: {max_daily_fdp: "5:00", duty_7_days: "5:30", max_sectors: 1, block_28_days: "2:00"}
  - {name: E11 three hours as a passenger, days: [MAD-ARN 06:00+3:00 deadhead, ARN-OSL 10:00+1:00], expect: legal,
     values: {block_28_days: "1:00"}}
  - {name: E11 airport standby, days: airport_standby 08:00-16:00, expect: legal, values: {duty_7_days: "8:00"}}
  - {name: E11 other standby, days: standby 08:00-16:00, expect: legal, values: {duty_7_days: "2:00"}}
  - {name: E11 reserve, days: reserve 08:00-16:00, expect: legal, values: {duty_7_days: "0:00"}}

  - {name: E12 seven days, days: {1 to 5: ground 06:00-18:02}, expect: [duty_7_days], values: {duty_7_days: "60:10"}}
  - name: E12 twenty-eight days
    date: 2027-11-01
    days: {1 to 20: ground 06:00-15:32}
    expect: [duty_7_days, duty_14_days, duty_28_days, recovery_rest]
    values: {duty_28_days: "190:40"}
  - name: E12 the calendar year
    date: 2027-12-20
    history: {totals: {-352 to -30: {block: "896:00"}}}
    days: MAD-LOS 08:00+5:00
    expect: [block_year]
  - name: E12 which starts afresh
    date: 2027-03-01
    history: {totals: {-423 to -59: {block: "899:00"}}}
    days: MAD-LOS 08:00+5:00
    expect: legal
    values: {block_year: "5:00"}

  - {name: E13 a break of 3:00, days: [MAD-BCN 06:00-08:00 split_duty accommodation=basic, BCN-MAD 11:30-13:00],
     expect: legal, limits: {max_daily_fdp: "14:30"}}
  - {name: E13 one of 2:30, days: [MAD-BCN 06:00-08:00 split_duty accommodation=basic, BCN-MAD 11:00-13:00],
     expect: legal, limits: {max_daily_fdp: "13:00"}}
  - name: E13 only one break earns
    days:
      - MAD-BCN 06:00-08:00 split_duty accommodation=basic
      - BCN-MAD 11:30-13:00 split_duty accommodation=basic
      - MAD-BCN 16:30-18:00
    expect: legal
    limits: {max_daily_fdp: "14:00"}

  - {name: E14 with accommodation, days: [MAD-BCN 06:00-08:00 split_duty accommodation=basic, BCN-LOS 12:00-20:00],
     expect: legal, limits: {max_daily_fdp: "14:45"}}
  - {name: E14 without, days: [MAD-BCN 06:00-08:00 split_duty, BCN-LOS 12:00-20:00], expect: [max_daily_fdp],
     limits: {max_daily_fdp: "13:00"}}

  - {name: E15 airport standby, days: [airport_standby 06:00-12:00, MAD-LOS-MAD 12:00-22:30], expect: [max_daily_fdp],
     values: {max_daily_fdp: "10:30"}, limits: {max_daily_fdp: "10:00"}}

  - {name: E16 the night before contact is left out, days: [standby 05:00-13:00, MAD-BCN-MAD 13:30-18:00 contact=12:30],
     expect: legal, limits: {max_daily_fdp: "12:15"}}
  - {name: E16 standby runs until report, days: [standby 08:00-14:00, MAD-BCN-MAD 14:55-18:00 contact=13:55],
     expect: legal, limits: {max_daily_fdp: "11:20"}}
  - {name: E16 no rest is owed after reserve, days: [reserve 08:00-21:00, MAD-BCN 06:00-07:00], expect: legal,
     limits: {min_rest: "0:00"}}

  - {name: E17 12:59 after 13:00, days: [MAD-LOS-MAD 06:00-19:00, MAD-BCN 07:59-09:00], expect: [min_rest]}
  - {name: E17 13:00 after 13:00, days: [MAD-LOS-MAD 06:00-19:00, MAD-BCN 08:00-09:00], expect: legal}
  - {name: E17 after 10:00, days: [MAD-LOS-MAD 09:00-19:00, MAD-BCN 07:00-08:00], expect: legal, limits: {min_rest: "12:00"}}
  - {name: E17 10:00 with a far hotel, days: [MAD-BCN 20:00-21:00 hotel_travel=0:45, BCN-MAD 07:00-08:00], expect: [min_rest]}
  - {name: E17 10:30 with it, days: [MAD-BCN 20:00-21:00 hotel_travel=0:45, BCN-MAD 07:30-08:30], expect: legal}

  - {name: E18 post-flight time counts, days: [MAD-LOS-MAD 06:00-18:00 release=18:30, MAD-BCN 07:00-08:00], expect: legal,
     limits: {min_rest: "12:30"}}
  - {name: E18 the floor of a reduced rest, set: {frm: true}, expect: [min_rest], limits: {min_rest: "12:00", max_daily_fdp: "11:00"},
     days: [MAD-LOS-MAD 06:00-19:00, MAD-BCN 06:00-07:00 reduced_rest]}
  - {name: E18 the shortfall joins the next rest, set: {frm: true}, expect: [min_rest], limits: {min_rest: "14:00"},
     days: [MAD-LOS-MAD 06:00-19:00, MAD-BCN-MAD 06:00-10:00 reduced_rest, MAD-BCN 08:00-09:00]}

  - {name: E19 168:00, days: {1 to 7: &short MAD-BCN-MAD 08:00-11:00, 8: MAD-BCN 07:00-08:00}, expect: legal}
  - {name: E19 168:01, days: {1 to 7: *short, 8: MAD-BCN 07:00-08:01}, expect: [recovery_rest]}
  - {name: E19 discretion cannot stretch it, days: {1 to 7: *short, 8: MAD-BCN 04:30-09:00 discretion actual},
     expect: [recovery_rest], values: {recovery_rest: "169:00"}}
  - {name: E19 36 hours with one local night, days: {1: MAD-BCN-MAD 05:00-08:00, 2: MAD-BCN 20:00-21:00}, expect: legal,
     values: {recovery_rest: "40:00"}}
  - {name: E19 four disruptive duties, days: {1 to 4: &early MAD-BCN-MAD 05:30-09:00, 6: MAD-BCN 20:59-22:00},
     expect: [rest_after_disruption], limits: {rest_after_disruption: "60:00"}}
  - {name: E19 and their 60 hours, days: {1 to 4: *early, 6: MAD-BCN 21:00-22:00}, expect: legal}
  - {name: E19 three, days: {2 to 4: *early, 6: MAD-BCN 09:00-10:00}, expect: legal, values: {recovery_rest: "1:00"}}
  - name: E19 from midnight to midnight is two local days
    date: 2027-02-01
    period: 1 to 28
    days:
      {1: ground 16:00-00:00, 4: ground 00:00-08:00, 5 to 9: &office ground 09:00-16:00, 12 to 16: *office,
       18 to 22: *office, 24 to 28: *office}
    expect: legal
    values: {two_local_days: 2}
  - name: E19 a minute less is one
    date: 2027-02-01
    period: 1 to 28
    days: {1: ground 16:00-00:01, 4: ground 00:00-08:00, 5 to 9: *office, 12 to 16: *office, 18 to 22: *office, 24 to 28: *office}
    expect: [two_local_days]
    ignore: [recovery_rest]

  - {name: E20 four then five, days: {1: &four MAD-BCN-MAD-BCN-MAD 23:00-07:00, 2: &five MAD-BCN-MAD-BCN-MAD-BCN 23:00-07:00},
     expect: [night_sectors]}
  - {name: E20 four then four, days: {1 to 2: *four}, expect: legal}
  - {name: E20 a day then five, days: {1: *short, 2: *five}, expect: legal}
  - {name: E20 06:30 under the late type, set: {disruptive_type: late}, expect: [rest_after_disruption],
     days: &starts {1 to 4: MAD-BCN-MAD 06:30-10:00, 6: MAD-BCN 09:00-10:00}}
  - {name: E20 06:30 under the early type, set: {disruptive_type: early}, days: *starts, expect: legal}
  - {name: E20 23:30 under the early type, set: {disruptive_type: early}, expect: [rest_after_disruption],
     days: &finishes {1 to 4: MAD-BCN-MAD 20:00-23:30, 7: MAD-BCN 09:00-10:00}}
  - {name: E20 23:30 under the late type, set: {disruptive_type: late}, days: *finishes, expect: legal}
  - {name: E20 00:30 under the early type, set: {disruptive_type: early}, expect: [rest_after_disruption],
     days: &later {1 to 4: MAD-BCN-MAD 20:00-00:30, 7: MAD-BCN 09:00-10:00}}
  - {name: E20 00:30 under the late type, set: {disruptive_type: late}, days: *later, expect: [rest_after_disruption]}

  - {name: E21 5 and 30 hours, base: KEF, days: {1: KEF-KHI 08:00Z+7:00, 2: KHI-KEF 07:00Z+7:00, 4: &hop KEF-LHR 09:00+3:00},
     expect: legal, limits: {zone_rest: 2}}
  - {name: E21 8 and 80 hours, base: KEF, days: {1: KEF-PVG 08:00Z+10:00, 4: PVG-KEF 06:00Z+10:00, 7: *hop},
     expect: legal, limits: {zone_rest: 3}}
  - {name: E21 12 and 100 hours, base: KEF, days: {1: KEF-NAN 08:00Z+11:00, 5: NAN-KEF 01:00Z+11:00, 9: *hop},
     expect: [zone_rest], limits: {zone_rest: 5}}
  - {name: E21 3 and 30 hours, base: KEF, days: {1: KEF-DOH 08:00Z+7:00, 2: DOH-KEF 07:00Z+7:00, 3: *hop}, expect: legal}

  - {name: E22 Newark, base: LIS, date: 2026-07-10, days: [LIS-EWR 08:00+9:30, EWR-LIS 06:29Z+7:00], expect: [min_rest],
     limits: {min_rest: "14:00"}, sources: {min_rest: CS FTL.1.235(b)(3)(ii)}}
  - {name: E22 Funchal, base: LIS, date: 2026-07-10, days: [LIS-FNC 08:00+9:30, FNC-LIS 08:00+2:00], expect: legal,
     limits: {min_rest: "10:00"}}
  - {name: E22 a duty of 15:00, base: LIS, date: 2026-07-10, expect: legal, limits: {min_rest: "15:00"},
     days: [LIS-EWR 08:00+13:00 release=18:00, EWR-LIS 09:00+7:00]}

  - {name: W1 no extension from 19:00, base: CGN, days: OTP-IST-OTP 19:20+12:00 extension,
     expect: [extension_allowed, max_daily_fdp], limits: {max_daily_fdp: "11:00"}}
  - {name: W2 class 3 with one extra pilot, days: MAD-GRU 08:00+14:15 airborne=9:00 extra_pilots=1 rest_facility=3,
     expect: [max_daily_fdp], limits: {max_daily_fdp: "14:00"}}
  - {name: W2 and with two, days: MAD-GRU 08:00+15:15 airborne=9:00 extra_pilots=2 rest_facility=3,
     expect: [max_daily_fdp], limits: {max_daily_fdp: "15:00"}}
  - {name: W3 the cabin table ends at 18:00, category: cabin, set: {cabin_early_report: "0:15"},
     days: MAD-GRU 08:00+18:00 extra_pilots=2 rest_facility=1 inflight_rest=4:25, expect: [cabin_inflight_rest]}
  - {name: W4 one local night is enough, days: {1: MAD-BCN-MAD 21:00-01:00, 3: MAD-BCN 06:00-07:00}, expect: legal,
     limits: {early_after_late: 1}}
  - {name: W5 Table 3 ends at eight sectors, expect: [max_sectors],
     days: {1: MAD-BKK 08:00+11:00, 4: BKK-CNX-BKK-CNX-BKK-CNX-BKK-CNX-BKK-CNX-BKK 08:00+9:00}}
  - {name: W6 Karachi in winter, base: LHR, expect: legal, limits: {max_daily_fdp: "11:00"},
     days: &karachi {1: LHR-ATH 08:00+4:00, 2: ATH-KHI 06:00+4:00, 3: KHI-DXB 06:00+2:00}}
  - {name: W6 and in summer, base: LHR, date: 2027-07-12, days: *karachi, expect: legal, limits: {max_daily_fdp: "13:00"}}
