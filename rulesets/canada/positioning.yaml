description: Positioning after an FDP, 700.43.

parameters:
  max_positioning_overrun: {value: "3:00", override: lower, source: 700.43(3)}
  max_agreed_overrun: {value: "7:00", override: lower, source: 700.43(3)(b)}
  lone_positioning_counts:
    value: true
    source: 700.43(3) and (4)
    description: Positioning with no FDP before it has the same limits, and earns the same longer rest.

attributes:
  positioning_agreed: {level: duty, type: truth, default: false, description: The member agreed to a long positioning.}

define:
  duty.last_landing: duty.max(leg.arrival where leg.is_flight, duty.report)
  duty.ends_positioning: duty.last_landing > duty.on_blocks and (lone_positioning_counts or duty.is_fdp)
  duty.with_positioning: duty.last_landing - duty.fdp_start
  duty.positioning_overrun: duty.with_positioning - duty.basic_fdp if duty.ends_positioning else 0:00
  duty.own_positioning_rest: >
    duty.worked + duty.positioning_overrun if duty.positioning_overrun > 3:00
    else duty.worked if duty.positioning_overrun > 0:00 else 0:00
  # The rest stays due across other duty, until it is had or an FDP comes.
  duty.positioning_rest: >
    max(duty.own_positioning_rest,
    0:00 if duty.is_fdp or duty.rested - 2 * duty.travel_before >= previous(duty.positioning_rest, 0:00)
    else previous(duty.positioning_rest, 0:00))

rules:
  max_positioning:
    level: duty
    source: 700.43(3)
    when: duty.ends_positioning
    require: >
      duty.with_positioning
      <= duty.max_planned_fdp + (max_agreed_overrun if duty.positioning_agreed else max_positioning_overrun)
    message: >
      The duty lasts {actual} to the end of its positioning, which exceeds
      {limit}{"" if duty.positioning_agreed else " (state the member's consent as 'positioning_agreed')"}
  rest_after_positioning:
    level: rest
    source: 700.43(1)
    when: next(duty.is_fdp) and previous(duty.positioning_rest > 0:00)
    require: rest.free >= previous(duty.positioning_rest + 2 * duty.travel)
    message: Rest of {actual} at {rest.airport} is under the {limit} that is due after a long positioning

tests:
  base: YYZ
  set: {report_time: "0:00", release_time: "0:00", hotel_travel: "0:00"}
  cases:
    - {name: within the maximum it adds nothing, expect: legal,
       days: [&fdp YYZ-YUL-YYZ 07:00-18:00, YYZ-YOW 19:00-20:00 deadhead, YOW-YYZ 06:00+1:00]}
    - {name: a minute past it the rest equals the work, expect: [rest_after_positioning],
       days: [*fdp, YYZ-YOW 19:00-20:01 deadhead, YOW-YYZ 09:01+1:00], limits: {rest_after_positioning: "13:01"}}
    - {name: as after three hours, days: [*fdp, &three YYZ-YOW 19:00-23:00 deadhead, YOW-YYZ 15:00+1:00], expect: legal,
       limits: {rest_after_positioning: "16:00"}}
    - {name: more needs consent, days: [*fdp, YYZ-YOW 19:00-23:01 deadhead], expect: [max_positioning]}
    - {name: and adds the overrun, expect: legal, limits: {rest_after_positioning: "19:02"},
       days: [*fdp, YYZ-YOW 19:00-23:01 deadhead positioning_agreed, YOW-YYZ 18:03+1:00]}
    - {name: up to seven hours, days: [*fdp, YYZ-YOW 23:00-03:00 deadhead positioning_agreed], expect: legal}
    - {name: and no more, days: [*fdp, YYZ-YOW 23:00-03:01 deadhead positioning_agreed], expect: [max_positioning]}
    - {name: ground duty does not hide the rest, expect: [rest_after_positioning],
       days: [*fdp, *three, ground 09:00-10:00, YOW-YYZ 20:00+1:00]}
    - {name: nor does ground duty before the positioning, expect: [max_positioning],
       days: [*fdp, ground 18:00-21:00, YYZ-YOW 22:00-23:01 deadhead]}
    - {name: positioning alone counts too, days: &alone YYZ-SIN 07:00+16:01 deadhead, expect: [max_positioning]}
    - {name: or has no limit, set: {lone_positioning_counts: false}, days: *alone, expect: legal}
