schema: 1
description: Any leg outside Spain raises the pay of the whole pairing by 40%.
extends: [cabin.yaml]
parameters:
  spain: [MAD, BCN, PMI, AGP, ALC, BIO, IBZ, LPA, MAH, SCQ, SVQ, TFN, TFS, VLC]
define:
  pairing.rate: hourly_pay * (1.4 if pairing.any(leg.destination not in spain) else 1)
cost:
  greatest_of:
    duty_pay: {duty: hours(duty.credit) * pairing.rate}
    trip_pay: {duty: hours(duty.length) / trip_rig * pairing.rate, rest: hours(rest.length) / trip_rig * pairing.rate}
