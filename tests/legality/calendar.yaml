schema: 1
description: A made-up scheme with kinds of its own and rules about days and months.

kinds:
  training: {counts_as: ground}
  home_call: {counts_as: standby}
  study_leave: {counts_as: leave}

attributes:
  medical: {level: crew, type: date, default: 2030-01-01}

duties: {break: "connection.length >= 6:00", report: "1:00", release: "0:30"}

totals:
  standbys: {level: leg, add: [{at: leg.departure, when: leg.is_on_call}]}

rules:
  max_fdp: {level: duty, require: "duty.fdp <= 10:00"}
  min_rest: {level: rest, require: "rest.length >= 11:00"}
  days_off: {level: month, require: month.days_off >= 2}
  monthly_block: {level: month, require: "month.block <= 12:00"}
  standbys: {level: year, require: year.total(standbys) <= 3}
  day_off_stays: {level: day, when: published(day.is_off), require: not day.has_duty}
  medical: {level: day, when: day.has_duty, require: day.date <= crew.medical}

categories:
  cabin:
    kinds:
      galley_course: {counts_as: ground}
