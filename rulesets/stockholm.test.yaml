schema: 1
base: ARN
cases:
  - {name: a round trip, days: &trip [ARN-OSL 08:00-09:00 tail=A, OSL-ARN 11:00-12:00 tail=B deadhead], expect: legal, cost: 22}
  - {name: with penalties, set: {overcover_penalty: 5, tail_change_penalty: 3}, days: *trip, expect: legal, cost: 30}
  - {name: a short sit, days: [ARN-OSL 08:00-09:00, OSL-ARN 09:14-10:15], expect: [min_sit]}
  - {name: a long sit, days: [ARN-OSL 08:00-09:00, OSL-ARN 14:01-15:00], expect: [max_sit]}
  - {name: a long layover, days: {1: ARN-OSL 08:00-09:00, 2: OSL-ARN 09:01-10:00}, expect: [max_layover]}
  - {name: a long duty, days: ARN-OSL-ARN 08:00-21:01, expect: [max_duty]}
  - {name: too long away, days: {1: ARN-OSL 08:00-09:00, 2: OSL-CPH 08:00-09:00, 3: CPH-ARN 07:00-08:01}, expect: [max_away]}
  - {name: from elsewhere, days: OSL-ARN 08:00-09:00, expect: [starts_at_base]}
  - {name: to elsewhere, days: ARN-OSL 08:00-09:00, expect: [ends_at_base]}
