# What a duty is: its report and release, and the free time that ends it. ORO.FTL.105, 110 and 210(c).
parameters:
  report_time: {value: "1:00", override: free, source: ORO.FTL.110(c), description: From report to the first departure.}
  release_time: {value: "0:30", override: free, source: ORO.FTL.210(c), description: Post-flight duty.}
  duty_break:
    value: "9:00"
    override: free
    description: Where no report is stated, this much free time ends a duty. Anything shorter stays inside it.
  frm: {value: false, source: ORO.FTL.120, description: The operator has approved fatigue risk management.}
  least_gap_off_duty:
    value: "3:00"
    override: higher
    description: "U20: free time this long before ground work is no duty, if no flight follows that work."

duties:
  break: connection.free_time >= duty_break and not previous(leg.split_duty)
  break_on_ground: connection.free_time >= least_gap_off_duty
  report: report_time + early_report
  release: release_time

define:
  duty.is_fdp: duty.sectors > 0
  duty.nights_before: nights(duty.free_since, duty.start, 22:00, 08:00, duty.origin, 8:00)

tests:
  base: MAD
  set: {report_time: "0:00", release_time: "0:00"}
  cases:
    - {name: ground duty is never rest, days: [ground 14:00-22:00, MAD-BCN 08:00-09:00], expect: [min_rest]}
    - {name: and starts the FDP that it runs into, days: [ground 07:00-12:00, MAD-LOS 14:00-20:01],
       expect: [max_daily_fdp]}
    - {name: U20 three hours off are no duty, days: [MAD-BCN-MAD 06:00-13:00, ground 16:00-20:00, MAD-BCN 08:00-09:00],
       expect: legal, values: {duty_7_days: "12:00"}}
    - {name: U20 a minute less is, days: [MAD-BCN-MAD 06:00-13:01, ground 16:00-20:00, MAD-BCN 08:00-09:00],
       expect: [min_rest], limits: {min_rest: "14:00"}}
    - {name: U20 from four hours, set: {least_gap_off_duty: "4:00"}, expect: [min_rest],
       days: [MAD-BCN-MAD 06:00-13:00, ground 16:00-20:00, MAD-BCN 08:00-09:00]}
