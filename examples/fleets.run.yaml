schema: 1
schedule: fleets.csv
dates: {from: 2027-01-11, to: 2027-01-14}
rules: easa-short-haul
set: {min_sit: "0:35"}
categories: [flight, cabin]
bases: [MAD, BCN, PMI]
fleets:
  airbus: [A319, A320]
  regional: {fleets: [E190], bases: [MAD, BCN]}
method: priced
time_limit: 5
