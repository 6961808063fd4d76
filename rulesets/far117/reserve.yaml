description: Short-call and long-call reserve, 117.21.

parameters:
  max_rap: {value: "14:00", override: lower, source: 117.21(c)(1)}
  max_rap_and_fdp: {value: "16:00", override: lower, source: 117.21(c)(3)}
  min_wocl_notice: {value: "12:00", override: higher, source: 117.21(d)}
  rap_deduction: {value: true, description: The 0:30 for not being acclimated comes off RAP plus FDP too.}
  notice_inside_wocl_too:
    value: false
    override: free
    source: 117.21(d)
    description: An FDP that begins inside the WOCL needs the notice too, and not only one that begins before it.

define:
  # Short-call reserve, 117.21(c).
  duty.has_rap: duty.standby > 0:00 or duty.waits
  duty.rap_and_fdp: duty.fdp_end - duty.rap_start
  duty.rap_addition: 4:00 - (duty.deduction if rap_deduction else 0:00)
  duty.table_with_rap: duty.table_fdp + duty.rap_addition
  duty.planned_with_rap: duty.table_with_rap if duty.on_table_c else min(duty.table_with_rap, max_rap_and_fdp)

  # Long-call reserve, 117.21(d). The next FDP or short call is its assignment, whatever other work comes first.
  duty.on_call: duty.first(leg.is_on_call)
  duty.after_long_call: in_roster and (duty.reserve > 0:00 or previous(duty.awaits_call, false) and not duty.on_call)
  duty.awaits_call: duty.after_long_call and not duty.is_fdp
  duty.states_call: >
    stated(duty.contact) and duty.scheduled_report == duty.report
    and (duty.after_long_call or duty.first(leg.kind not in ["standby", "airport_standby"]))
  duty.long_call_end: latest(duty.first(leg.arrival) where duty.reserve > 0:00, roster.first(duty.start))
  duty.called: min(duty.contact, duty.long_call_end) if duty.delayed else duty.contact
  duty.runs_into_wocl: >
    touches(duty.night_from, duty.scheduled_end, 02:00, 05:59, duty.clock)
    and not touches(duty.night_from, duty.night_from, 02:00, 05:59, duty.clock)
    or wocl_on_both_clocks and touches(duty.night_from, duty.scheduled_end, 02:00, 05:59, duty.other_clock)
    and not touches(duty.night_from, duty.night_from, 02:00, 05:59, duty.other_clock)

rules:
  max_rap:
    level: duty
    source: 117.21(c)(1)
    when: part_117 and duty.standby > 0:00
    require: duty.first(leg.length) <= max_rap
    message: Reserve availability period of {actual} exceeds {limit}
  max_rap_and_fdp:
    level: duty
    source: 117.21(c)(3)
    source_when:
      117.21(c)(4): duty.on_table_c
    when: part_117 and duty.has_rap and duty.is_fdp
    require: duty.rap_and_fdp <= duty.planned_with_rap + duty.allowance
    message: >
      Reserve and FDP of {actual} together exceed
      {limit}{" (a delay is reserve unless 'contact' shows a full rest of notice)" if duty.waits else ""}
  wocl_notice:
    level: duty
    source: 117.21(d)
    when: >
      part_117 and (duty.after_long_call or duty.states_call) and duty.night
      and (notice_inside_wocl_too or duty.runs_into_wocl)
    require: duty.report - duty.called >= min_wocl_notice
    message: Notice of {actual} for an FDP in the WOCL is under {limit} (state the call as 'contact')
  rest_after_long_call:
    level: duty
    source: 117.25(e)
    source_when:
      121.467(b)(10): not part_117
    description: Long call gives its notice before the rest begins, 117.3. A rest between two duties is min_rest's.
    when: >
      duty.is_fdp and (duty.reserve > 0:00 or duty.states_call) if part_117
      else cabin_rest_before_flying and duty.reserve > 0:00 and duty.is_period
    require: >
      duty.fdp_start - max(duty.long_call_end if duty.reserve > 0:00 else duty.called,
      duty.called if part_117 else duty.long_call_end)
      >= (max(min_rest, 8:00 + 2 * hotel_travel) if part_117 else min_rest)
    message: Rest of {actual} after long-call reserve and its notice is under {limit}

tests:
  base: CLT
  set: {report_time: "0:00", release_time: "0:00"}
  cases:
    - {name: 14 hours on short call, days: standby 06:00-20:00, expect: legal}
    - {name: and a minute, days: standby 06:00-20:01, expect: [max_rap]}
    - {name: rest between two, days: [standby 06:00-20:00, standby 05:59-12:00], expect: [min_rest],
       sources: {min_rest: 117.21(c)(2)}}
    - {name: no 16-hour cap when augmented, days: [standby 02:00-10:00, CLT-NRT 10:00+13:00 extra_pilots=1 rest_facility=1],
       expect: legal, limits: {max_rap_and_fdp: "21:00"}}
    - {name: long call runs from day to day, days: {1 to 3: reserve 00:00-00:00}, expect: legal}
    - {name: but is no rest, days: [reserve 00:00-12:00, CLT-ATL 14:00-15:00], expect: [rest_after_long_call]}
    - {name: unless ten hours follow, set: {duty_break: "12:00"}, days: [reserve 00:00-04:00, CLT-ATL 14:00-15:00], expect: legal}
    - {name: nor does it lead straight to short call, days: [reserve 00:00-12:00, standby 12:00-20:00], expect: [min_rest]}
    - {name: notice for the WOCL, days: [reserve 00:00-12:00, CLT-ATL-CLT 23:00-03:00 contact=11:00], expect: legal}
    - {name: a minute less, days: [reserve 00:00-12:00, CLT-ATL-CLT 23:00-03:00 contact=11:01], expect: [wocl_notice]}
    - {name: a deadhead does not hide the notice, expect: [wocl_notice],
       days: [reserve 00:00-02:00, CLT-ATL 11:00-12:00 deadhead, ATL-CLT 23:00+4:00 contact=11:30]}
    - {name: nor does a reserve before the roster, days: CLT-ATL-CLT 23:00-03:00 contact=11:01, expect: [wocl_notice]}
    - {name: the notice comes before the rest, days: [reserve 08:00-20:00, CLT-ATL 09:00-10:00 contact=23:01],
       expect: [rest_after_long_call]}
    - {name: by ten hours, days: [reserve 08:00-20:00, CLT-ATL 09:00-10:00 contact=23:00], expect: legal}
    - {name: short call needs a rest after it, days: [reserve 00:00-12:00, standby 21:59-23:00], expect: [min_rest],
       sources: {min_rest: 117.21(e)}}
    - {name: the deduction comes off reserve and FDP, history: {acclimatised_to: FRA}, expect: legal,
       days: &called [standby 17:00-20:00, CLT-ATL 20:00-21:00], limits: {max_rap_and_fdp: "12:30"}}
    - {name: or does not, set: {rap_deduction: false}, history: {acclimatised_to: FRA}, days: *called, expect: legal,
       limits: {max_rap_and_fdp: "13:00"}}
    - {name: an FDP that begins in the WOCL needs no more notice, expect: legal,
       days: &dawn [reserve 08:00-19:00, CLT-ATL 05:00-07:00 contact=19:00]}
    - {name: unless the carrier says so, set: {notice_inside_wocl_too: true}, days: *dawn, expect: [wocl_notice]}
