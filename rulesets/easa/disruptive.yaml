# Early starts, late finishes and night duties: ORO.FTL.105(8) and (9), CS FTL.1.205(a)(1) and 235(a)(1).
parameters:
  max_night_sectors: {value: 4, override: lower, source: CS FTL.1.205(a)(1)}
  disruptive_type:
    value: both
    choices: [both, early, late]
    override: free
    description: "U1: the type of disruptive schedule that the national authority has picked."
  release_at_0200_is_night: {value: true, description: "U6: a duty that ends at 02:00 sharp is a night duty."}
  any_duty_disrupts: {value: true, description: "U7: duties with no sector count as disruptive too."}
  first_night_is_capped: {value: true, description: "U8: the sector cap holds on the first night of a run too."}
  only_an_fdp_parts_nights:
    value: true
    description: "U29: night duties are consecutive across other duty, unless it is an FDP or leaves 2 local nights."

define:
  duty.last_minute: duty.release if release_at_0200_is_night else duty.release - 0:01
  duty.night: >
    duty.has_work and (touches(duty.report, duty.last_minute, 02:00, 04:59, duty.reference)
    or duty.other_clock != duty.reference and touches(duty.report, duty.last_minute, 02:00, 04:59, duty.other_clock))
  early_until: 05:59 if disruptive_type == "early" else 06:59
  late_from: 00:00 if disruptive_type == "late" else 23:00
  duty.early_start: >
    duty.has_work and (touches(duty.report, duty.report, 05:00, early_until, duty.reference)
    or touches(duty.report, duty.report, 05:00, early_until, duty.other_clock))
  duty.late_finish: >
    duty.has_work and (touches(duty.last_minute, duty.last_minute, late_from, 01:59, duty.reference)
    or touches(duty.last_minute, duty.last_minute, late_from, 01:59, duty.other_clock))
  duty.disruptive: (any_duty_disrupts or duty.is_fdp) and (duty.night or duty.early_start or duty.late_finish)
  duty.first_flight_report: duty.min(leg.report where leg.is_flight, duty.report)
  duty.flies_early: >
    duty.is_fdp and (duty.early_start or duty.any(not leg.is_flight)
    and (touches(duty.first_flight_report, duty.first_flight_report, 05:00, early_until, duty.reference)
    or touches(duty.first_flight_report, duty.first_flight_report, 05:00, early_until, duty.other_clock)))
  duty.ends_late: (any_duty_disrupts or duty.is_fdp) and (duty.late_finish or duty.night)
  duty.awaits_local_night: previous(duty.ends_late where duty.ends_late or duty.is_fdp or duty.nights_before > 0, false)

  # Consecutive nights, CS FTL.1.205(a)(1). Two local nights end a run.
  duty.night_is_open: latest(duty.night where duty.night or duty.is_fdp, false)
  duty.night_and_no_fdp_since: >
    only_an_fdp_parts_nights and duty.night and previous(duty.night_is_open and not duty.night, false)
  duty.nights_since_night_duty: sum_since(duty.nights_before, previous(duty.night, false))
  duty.follows_night: >
    duty.night and (previous(duty.night, false) or duty.night_and_no_fdp_since and duty.nights_since_night_duty < 2)
    and not duty.after_recovery
  duty.last_night_sectors: latest(duty.sectors where duty.night, 0)
  duty.earlier_night_sectors: >
    previous(duty.last_night_sectors, 0)
    if first_night_is_capped and duty.night_and_no_fdp_since and duty.follows_night else 0

rules:
  night_sectors:
    level: duty
    source: CS FTL.1.205(a)(1)
    when: duty.follows_night or (first_night_is_capped and next(duty.follows_night, false))
    require: max(duty.sectors, duty.earlier_night_sectors) <= max_night_sectors
    message: "{actual} sectors on one of consecutive night duties exceed {limit}"
  early_after_late:
    level: rest
    source: CS FTL.1.235(a)(1)
    when: rest.at_base and next(duty.flies_early and duty.awaits_local_night)
    require: next(duty.nights_before) >= 1
    message: There is no local night between a late finish or night duty and an early start

tests:
  base: MAD
  set: {report_time: "0:00", release_time: "0:00"}
  cases:
    - {name: an early start after a night, days: {1: MAD-BCN-MAD 01:00-05:00, 2: MAD-BCN 05:59-07:00},
       expect: [early_after_late]}
    - {name: reserve hides no late finish, expect: [early_after_late],
       days: [&late MAD-BCN-MAD 18:00-00:30, reserve 13:00-17:00, &early MAD-BCN 05:00-06:00]}
    - {name: nor standby, days: [*late, standby 13:00-17:00, *early], expect: [early_after_late]}
    - {name: nor positioning, days: [*late, MAD-BCN-MAD 13:00-17:00 deadhead, *early], expect: [early_after_late]}
    - {name: nor two of them, days: [*late, ground 10:00-11:00, reserve 13:00-17:00, *early],
       expect: [early_after_late]}
    - {name: an FDP by day does end the transition, days: [*late, MAD-BCN-MAD 13:00-17:00, *early], expect: legal}
    - {name: and so does a local night, days: {1: *late, 3: ground 13:00-17:00, 4: *early}, expect: legal}
    - {name: an early flight after standby at the airport, expect: [early_after_late],
       days: {1: *late, 3: [airport_standby 04:00-06:00, MAD-BCN 06:00-07:00]}}
    - {name: reserve parts no nights, expect: [night_sectors],
       days: [MAD-BCN-MAD 23:00-03:00, reserve 15:00-16:00, &five MAD-BCN-MAD-BCN-PMI-MAD 02:00-09:00]}
    - {name: whichever has the five sectors,
       days: [MAD-BCN-MAD-BCN-PMI-MAD 00:00-05:00, reserve 18:00-19:00, MAD-BCN 04:59+1:00], expect: [night_sectors]}
    - {name: two local nights do, days: {1: *five, 2: ground 12:00-14:00, 4: MAD-BCN 03:00-04:00}, expect: legal}
    - {name: U6, days: &sharp {1 to 2: MAD-BCN-MAD-BCN-PMI-MAD 18:00-02:00}, expect: [night_sectors]}
    - {name: U6 a late finish, set: {release_at_0200_is_night: false}, days: *sharp, expect: legal}
    - {name: U7, days: &earlies {1 to 4: ground 05:30-09:00, 6: MAD-BCN 09:00-10:00}, expect: [rest_after_disruption]}
    - {name: U7 FDPs only, set: {any_duty_disrupts: false}, days: *earlies, expect: legal}
    - {name: U8, days: &nights {1: MAD-BCN-MAD-BCN-PMI-MAD 23:00-07:00, 2: MAD-BCN 23:00-03:00},
       expect: [night_sectors]}
    - {name: U8 from the second, set: {first_night_is_capped: false}, days: *nights, expect: legal}
    - {name: U29, expect: [night_sectors],
       days: &parted [MAD-BCN-MAD-BCN-PMI-MAD 20:00-03:00, ground 15:00-17:00, MAD-BCN 04:59-06:00], ignore: [min_rest]}
    - {name: U29 any duty parts them, set: {only_an_fdp_parts_nights: false}, days: *parted, ignore: [min_rest],
       expect: legal}
