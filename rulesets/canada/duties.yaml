description: Who is covered, and where a duty begins and ends, 700.19 and 101.01.

parameters:
  report_time: {value: "1:00", override: free, description: From report to the first departure.}
  release_time: {value: "0:15", override: free, description: From the last arrival to release.}
  duty_break:
    value: "9:00"
    override: free
    description: Where no report is stated, this much free time ends a duty. A whole day always does.

duties:
  break: connection.free_time >= min(duty_break, 24:00) and not previous(leg.split_duty)
  report: report_time
  release: release_time

rules:
  flight_crew_only:
    level: duty
    source: "700.19"
    severity: warning
    when: duty.number == 1
    require: crew.category != "cabin"
    message: These limits are for flight crew. The regulation sets none for cabin crew, who are judged here as pilots

tests:
  base: YYZ
  cases:
    - {name: an FDP runs from report to engines off, days: YYZ-YUL 08:00-09:00, expect: legal, warns: [],
       values: {max_daily_fdp: "2:00"}}
    - {name: cabin crew are warned, category: cabin, days: YYZ-YUL 08:00-09:00, expect: legal, warns: [flight_crew_only]}
    - {name: no duty break makes sits into rests, set: {duty_break: "0:00", report_time: "0:00", release_time: "0:00"},
       days: YYZ-YUL-YYZ 08:00-11:00, expect: [min_rest]}
    - {name: nor parts ground duty from its FDP, set: {duty_break: "0:00"}, expect: [min_rest],
       days: [ground 06:00-16:00, YYZ-YUL 18:00-22:00]}
    - {name: a long duty break hides no nights of rest, set: {duty_break: "999:00"}, expect: [zone_rest],
       days: {1: LHR-YYZ 12:00+8:00, 2: YYZ-YUL 18:00+1:00}}
    - {name: long report and release times yield to stated ones, set: {report_time: "9:00", release_time: "9:00"},
       days: YYZ-YUL 11:00-12:01 report=03:00 release=12:01, expect: [max_daily_fdp], limits: {max_daily_fdp: "9:00"}}
