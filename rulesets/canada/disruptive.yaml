description: Disruptive schedules, 700.01 and 700.41.

parameters:
  reserve_can_disrupt:
    value: true
    source: 700.01 and 700.29(3)(a)
    description: A reserve availability period is early, late or night duty like any other hours of work.
  any_start_makes_night:
    value: true
    source: "700.01"
    description: Work that runs past 01:59 is night duty even if it began before 13:00.
  local_night_adds_to_rest:
    value: true
    source: 700.41(1)
    description: The 9 hours of the local night come on top of the rest of 700.40, and are no part of it.

define:
  duty.can_disrupt: duty.has_work or reserve_can_disrupt
  duty.work_start: duty.reserve_start if reserve_can_disrupt and duty.is_reserve else duty.fdp_start
  duty.is_early: >
    duty.can_disrupt and (touches(duty.work_start, duty.work_start, 02:00, 06:59, duty.reference)
    or duty.has_work and touches(duty.fdp_start, duty.fdp_start, 02:00, 06:59, duty.reference))
  duty.is_late: duty.can_disrupt and touches(duty.release, duty.release, 00:00, 01:59, duty.reference)
  duty.is_night: >
    duty.can_disrupt and touches(duty.work_start + 0:01, duty.release, 02:00, 02:00, duty.reference)
    and (any_start_makes_night or touches(duty.work_start, duty.work_start, 13:00, 01:59, duty.reference))
  duty.is_late_or_night: duty.is_late or duty.is_night

  # What the member has worked since the last local night's rest, whatever other duty came after it.
  duty.rest_before_night: >
    previous(duty.basic_rest if local_night_adds_to_rest and duty.owes_rest and (duty.is_early or duty.is_late_or_night)
    else 0:00, 0:00)
  duty.had_local_night: duty.nights_before >= 1 and duty.rested >= duty.rest_before_night + 9:00
  duty.follows_late: >
    not duty.had_local_night
    and (previous(duty.follows_late, false) or previous(duty.is_late_or_night, false) and not duty.continues_reserve)
  duty.follows_early: >
    not duty.had_local_night
    and (previous(duty.follows_early, false) or previous(duty.is_early, false) and not duty.continues_reserve)
  duty.far_from_reference: zone_difference(duty.start, duty.origin, duty.reference) > 4:00

rules:
  early_after_late:
    level: rest
    source: 700.41(1)(a)
    when: next(duty.is_early and not duty.far_from_reference)
    require: not next(duty.follows_late)
    message: No local night's rest lies between a late or night duty and this early duty
  late_after_early:
    level: rest
    source: 700.41(1)(b)
    when: next(duty.is_late_or_night and not duty.far_from_reference)
    require: not next(duty.follows_early)
    message: >
      No local night's rest{", on top of the usual rest," if next(duty.nights_before) >= 1 else ""} lies between an early
      duty and this late or night duty

tests:
  base: YYZ
  set: {report_time: "0:00", release_time: "0:00", hotel_travel: "0:00"}
  cases:
    - {name: an end at 23:59 is not late, days: {1: YYZ-YUL-YYZ 20:00-23:59, 2: &noon ground 13:00-14:00, 3: &early YYZ-YUL 06:59+1:00},
       expect: legal}
    - {name: midnight is, days: {1: &late YYZ-YUL-YYZ 20:00-00:00, 2: *noon, 3: *early}, expect: [early_after_late]}
    - {name: a start at 07:00 is not early, days: {1: *late, 2: *noon, 3: YYZ-YUL 07:00+1:00}, expect: legal}
    - {name: nor is one at 01:59, days: {1: &later YYZ-YUL-YYZ 20:00-00:31, 3: YYZ-YUL 01:59+1:00}, expect: legal}
    - {name: 02:00 is, days: {1: *later, 3: YYZ-YUL 02:00+1:00}, expect: [early_after_late]}
    - {name: a night duty too, days: {1: &night YYZ-YUL-YYZ 22:00-03:00, 3: *early}, expect: [early_after_late]}
    - {name: a local night between, days: {1: *night, 4: *early}, expect: legal}
    - {name: another FDP does not hide it, days: {1: *later, 2: YYZ-YUL-YYZ 13:00-16:00, 3: *early}, expect: [early_after_late]}
    - {name: late after early, days: &back [YYZ-YUL-YYZ 05:00-08:00, *late], expect: [late_after_early]}
    - {name: with a local night between, days: {1: YYZ-YUL-YYZ 05:00-08:00, 2: *late}, expect: legal}
    - {name: the night and 12 hours, days: {1: &long YYZ-YUL-YYZ 06:00-18:00, 2: YYZ-YUL-YYZ 15:00-00:30}, expect: legal}
    - {name: a minute less, days: &tight {1: *long, 2: YYZ-YUL-YYZ 14:59-00:30}, expect: [late_after_early]}
    - {name: unless the night is part of them, set: {local_night_adds_to_rest: false}, days: *tight, expect: legal}
    - {name: reserve is early too, days: &call {1: *later, 3: standby 05:00-09:00}, expect: [early_after_late]}
    - {name: or only work is, set: {reserve_can_disrupt: false}, days: *call, expect: legal}
    - {name: a duty from noon past 01:59 is night duty, days: &noon_on {1: ground 12:59-02:00, 3: *early},
       expect: [early_after_late]}
    - {name: or is none, set: {any_start_makes_night: false}, days: *noon_on, expect: legal}
    - {name: four hours from the member's clock, base: YHZ, days: {1: YHZ-SEA 19:00+6:00, 3: SEA-PDX 01:00+1:00},
       expect: [early_after_late]}
    - {name: over four, days: {1: YYZ-LHR 19:00+7:00, 3: LHR-MAN 10:00+1:00}, expect: legal}
