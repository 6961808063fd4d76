# Reduced rest under fatigue risk management, ORO.FTL.235(c) and CS FTL.1.235(c).
parameters:
  plan_reduced_rest: {value: false, override: free, description: A short rest counts as marked reduced.}
  max_reduced_rests: {value: 2, override: lower, source: CS FTL.1.235(c)(5)}
  long_haul_rest_is_reducible: {value: false, description: "U26: a reduced rest may cut the 14 hours."}

attributes:
  reduced_rest: {level: duty, type: truth, default: false, description: The rest before this duty was reduced.}

define:
  duty.after_reduced_rest: >
    (duty.reduced_rest or plan_reduced_rest) and frm and duty.is_fdp and duty.rest_was_short and not duty.rest_was_cut
  duty.shortfall: max(duty.owed_before - duty.free_time, 0:00) if duty.after_reduced_rest else 0:00
  duty.irreducible_rest: >
    max(duty.extension_rest + duty.shortfall + duty.extra_travel + duty.rest_floor,
    0:00 if long_haul_rest_is_reducible else duty.long_haul_rest,
    previous(duty.irreducible_rest, 0:00) if duty.rest_debt > 0:00 else 0:00)
  duty.reduced_rests: count_since(duty.after_reduced_rest, duty.after_recovery)

rules:
  reduced_rests:
    level: duty
    source: CS FTL.1.235(c)(5)
    when: duty.after_reduced_rest
    require: duty.reduced_rests <= max_reduced_rests
    message: "{actual} reduced rests between two recovery rests exceed {limit}"

tests:
  base: MAD
  set: {report_time: "0:00", release_time: "0:00"}
  cases:
    - {name: no reduced rest by default, set: {frm: true}, days: &cut [MAD-LOS 06:00-19:00, LOS-MAD 06:00-11:00],
       expect: [min_rest]}
    - {name: a planned one, set: {frm: true, plan_reduced_rest: true}, days: *cut, expect: legal}
    - {name: none without FRM, days: [MAD-LOS 06:00-19:00, LOS-MAD 06:00-11:00 reduced_rest], expect: [min_rest]}
    - name: a third reduced rest
      set: {frm: true}
      days:
        - MAD-LOS 07:00-18:00
        - LOS-ABV 04:30-15:00 reduced_rest
        - ABV-LOS 01:30-12:00 reduced_rest
        - LOS-MAD 22:30-04:00 reduced_rest
      expect: [reduced_rests]
    - {name: and the 14 hours that no reduced rest may cut, set: {frm: true}, expect: [min_rest],
       limits: {min_rest: "14:00"}, days: [MAD-JFK 10:00+8:00, ground 22:00-23:00, JFK-BOS 10:00+1:00 reduced_rest]}
    - {name: U26 the 14 hours, set: {frm: true}, days: &short [MAD-JFK 10:00+8:00, JFK-BOS 00:00+1:00 reduced_rest],
       expect: [min_rest]}
    - {name: U26 reduced, set: {frm: true, long_haul_rest_is_reducible: true}, days: *short, expect: legal}
