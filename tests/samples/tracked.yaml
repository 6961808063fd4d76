schema: 1
name: day
duties: {report: "1:00", release: "0:30", break: connection.length >= 10:00}
rules:
  turn: {level: sit, require: sit.length >= 0:30}
  long_day: {level: duty, require: duty.fdp <= 12:00}
  short_night: {level: rest, require: rest.length >= 11:00}
