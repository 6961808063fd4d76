description: Notice of a reserve availability period, and changes to its start, 700.70(1) to (4).

parameters:
  change_inside_wocl_counts:
    value: true
    source: 700.70(3)
    description: >
      A start that is moved to between 02:00 and 05:59 earns the free days, and not only one moved across 02:00.

attributes:
  notified: {level: duty, type: instant, default: duty.start, description: When the member was told of this reserve.}
  scheduled_start: {level: duty, type: instant, default: duty.start, description: The reserve's start as first notified.}
  change_notified:
    level: duty
    type: instant
    default: duty.start
    description: When the member was told of its new start.

totals:
  start_changes: {level: duty, add: [{at: duty.start, weight: abs(hours(duty.start_change))}]}

define:
  duty.start_change: duty.start - duty.scheduled_start if duty.is_reserve else 0:00
  duty.was_moved: duty.start_change != 0:00
  duty.rap_in_wocl: >
    touches(duty.scheduled_start, duty.reserve_end - duty.start_change, 02:00, 05:59, duty.reserve_clock)
    or next(duty.continues_reserve and touches(duty.start, duty.reserve_end, 02:00, 05:59, duty.reserve_clock), false)
  duty.starts_in_wocl: touches(duty.start, duty.start, 02:00, 05:59, duty.reserve_clock)
  duty.moved_past_0200: >
    duty.was_moved and (change_inside_wocl_counts and duty.starts_in_wocl
    or touches(min(duty.start, duty.scheduled_start), max(duty.start, duty.scheduled_start) - 0:01, 02:00, 02:00,
    duty.reserve_clock))
  duty.after_two_free_days: duty.nights_before >= 3
  duty.awaits_two_free_days: >
    not duty.after_two_free_days and (previous(duty.moved_past_0200, false) or
    previous(duty.awaits_two_free_days, false))

rules:
  reserve_notice:
    level: duty
    source: 700.70(1)
    when: duty.is_reserve and stated(duty.notified)
    require: duty.scheduled_start - duty.notified >= (32:00 if duty.rap_in_wocl else 12:00)
    message: Notice of {actual} for a reserve availability period is under {limit}
  reserve_change:
    level: duty
    source: 700.70(2)(a)
    when: duty.was_moved
    require: abs(duty.start_change) <= (4:00 if duty.start_change > 0:00 else 2:00)
    message: The start of the reserve was moved by {actual}, which exceeds {limit} in that direction
  reserve_changes_168_hours:
    level: duty
    source: 700.70(2)(b)
    when: duty.was_moved
    require: >
      min(1:00 * rolling(start_changes, 168:00), sum_since(abs(duty.start_change), duty.after_two_free_days)) <= 8:00
    message: Reserve starts were moved by {actual} in 168 hours with no two days free, which exceeds {limit}
  free_days_after_change:
    level: duty
    source: 700.70(3)
    when: duty.begins_reserve
    require: not duty.awaits_two_free_days
    message: An earlier reserve's start was moved past 02:00, and two days free must come before the next
  reserve_change_notice:
    level: duty
    source: 700.70(4)
    when: duty.was_moved and duty.starts_in_wocl
    require: duty.start - duty.change_notified >= 24:00
    message: >
      Notice of {actual} for moving a reserve's start into the WOCL is under {limit} (state it as 'change_notified')

tests:
  base: YYZ
  set: {report_time: "0:00", release_time: "0:00", hotel_travel: "0:00"}
  cases:
    - {name: 12 hours of notice, days: standby 08:00-20:00 notified=20:00, expect: legal}
    - {name: a minute less, days: standby 08:00-20:00 notified=20:01, expect: [reserve_notice]}
    - {name: 32 hours for the WOCL, days: standby 05:00-12:00 notified=2027-01-09T21:00, expect: legal}
    - {name: a minute less, days: standby 05:00-12:00 notified=2027-01-09T21:01, expect: [reserve_notice]}
    - {name: in a second row too, days: [standby 20:00-00:00 notified=08:00, standby 00:00-06:00], expect: [reserve_notice]}
    - {name: four hours later, days: &later standby 12:00-20:00 scheduled_start=08:00, expect: legal}
    - {name: and a minute, days: standby 12:01-20:00 scheduled_start=08:00, expect: [reserve_change]}
    - {name: two hours earlier, days: standby 08:00-20:00 scheduled_start=2027-01-11T10:00, expect: legal}
    - {name: and a minute, days: standby 07:59-20:00 scheduled_start=2027-01-11T10:00, expect: [reserve_change]}
    - {name: eight hours in a week, days: {1 to 2: *later}, expect: legal}
    - {name: and a minute, days: {1 to 2: *later, 4: &nudged standby 08:01-20:00 scheduled_start=08:00},
       expect: [reserve_changes_168_hours]}
    - {name: unless two days are free, days: {1 to 2: *later, 5: *nudged}, expect: legal}
    - {name: moved across 02:00, expect: [free_days_after_change],
       days: {2: &across standby 03:00-09:00 scheduled_start=01:00 change_notified=2027-01-11T03:00, 4: &next standby 08:00-12:00}}
    - {name: with two days free, days: {2: *across, 5: *next}, expect: legal}
    - {name: ground duty does not hide it, days: {2: *across, 3: ground 10:00-12:00, 5: *next}, expect: [free_days_after_change]}
    - {name: moved inside the WOCL, expect: [free_days_after_change],
       days: &inside {2: standby 04:00-09:00 scheduled_start=03:00 change_notified=2027-01-11T03:00, 4: *next}}
    - {name: or only across 02:00, set: {change_inside_wocl_counts: false}, days: *inside, expect: legal}
    - {name: under 24 hours of notice of that, days: {2: standby 03:00-09:00 scheduled_start=01:00 change_notified=03:01},
       expect: [reserve_change_notice]}
