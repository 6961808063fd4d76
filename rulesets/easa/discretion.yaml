# Unforeseen circumstances and the commander's discretion, ORO.FTL.205(f). None of it counts in planning.
parameters:
  max_discretion: {value: "2:00", override: lower, source: ORO.FTL.205(f)(1)(i)}
  max_discretion_augmented: {value: "3:00", override: lower, source: ORO.FTL.205(f)(1)(i)}

define:
  duty.unforeseen_time: >
    duty.overrun + (0:00 if not duty.has_discretion
    else max((max_discretion_augmented if duty.pilots_can_rest else max_discretion)
    - (duty.planned_fdp - duty.unextended_fdp), 0:00))
  duty.rest_was_cut: duty.reduced_rest and duty.actual and previous(duty.has_discretion and duty.is_fdp, false)

rules:
  discretion_report:
    level: duty
    source: ORO.FTL.205(f)(4)
    severity: warning
    when: duty.is_fdp and (duty.has_discretion or duty.overrun > 0:00) or duty.rest_was_cut
    require: duty.fdp_time <= duty.max_planned_fdp and not (duty.rest_was_cut and duty.rest_was_short)
    message: The commander must report the longer FDP or shorter rest, and the authority be told if it is over 1:00
  airborne_delay_fits_leg:
    level: leg
    severity: input
    when: leg.airborne_delay > 0:00
    require: leg.airborne_delay < (leg.airborne if stated(leg.airborne) else leg.block)
    message: airborne_delay is {actual}, in a flight of {limit}; give the actual arrival, which includes the delay

tests:
  base: MAD
  set: {report_time: "0:00", release_time: "0:00"}
  cases:
    - {name: no discretion in a plan, days: MAD-LOS-MAD 07:00+13:30 discretion, expect: [max_daily_fdp]}
    - {name: no overrun in a plan, days: MAD-LOS 07:00+13:30 airborne_delay=0:30, expect: [max_daily_fdp]}
    - {name: three hours when augmented, days: MAD-GRU 08:00+19:00 extra_pilots=1 rest_facility=1 discretion actual,
       expect: legal, limits: {max_daily_fdp: "20:00"}}
    - {name: unused discretion needs no report, days: MAD-BCN 08:00-09:00 discretion actual, expect: legal, warns: []}
    - {name: a delay after the last take-off, days: MAD-LOS 07:00+15:40 discretion actual airborne_delay=0:40,
       expect: legal, warns: [discretion_report]}
    - {name: but not before it, days: [MAD-LOS 07:00+9:00 actual airborne_delay=0:40, LOS-MAD 16:30+4:00],
       expect: [max_daily_fdp]}
    - {name: the commander cuts a rest to 10:00, expect: legal, limits: {min_rest: "10:00"}, warns: [discretion_report],
       days: [MAD-LOS-MAD 07:00-21:00 discretion actual, MAD-BCN 07:00-08:00 reduced_rest actual]}
    - {name: only an FDP's rest can be cut by the commander, expect: [min_rest],
       days: [ground 12:00-21:00 discretion actual, MAD-BCN 07:00-08:00 reduced_rest actual]}
    - {name: more delay than flight, days: MAD-BCN 08:00+1:00 actual airborne_delay=1:00,
       expect: [airborne_delay_fits_leg]}
