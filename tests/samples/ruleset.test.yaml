schema: 1
base: MAD
cases:
  - {name: a sit of 0:50 is enough, days: "MAD-BCN 08:00-09:00 BCN-MAD 09:50-11:00", expect: legal}
