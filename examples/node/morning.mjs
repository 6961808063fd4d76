// A crew controller's morning, with one call for each question. All times are UTC, in January 2027.
//
//   legality serve examples/rosters/crewing.yaml
//   npm install && node morning.mjs 127.0.0.1:50051

import { connect } from "./connect.mjs";

const [address = "127.0.0.1:50051", ruleset = "crewing"] = process.argv.slice(2);
const { ask, close } = connect(address, ruleset);

const at = (day, clock) => ({ seconds: Date.parse(`2027-01-${String(day).padStart(2, "0")}T${clock}Z`) / 1000 });
const clock = (instant) => (instant ? new Date(instant.seconds * 1000).toISOString().slice(11, 16) : "never");
const hours = (minutes) => `${Math.floor(minutes / 60)}:${String(minutes % 60).padStart(2, "0")}`;
const rules = (violations) => violations.map(({ rule }) => rule).join(", ");
const judged = (verdict) => (verdict.legal ? "legal" : `ILLEGAL (${rules(verdict.violations)})`);

const leg = (id, origin, destination, day, times, more) => {
  const [departure, arrival] = times.split("-").map((time) => at(day, time));
  return { id, origin, destination, departure, arrival, ...more };
};
const trip = (id, day, out = "07:00-10:30", back = "11:30-15:15", more = {}) => ({
  id,
  base: "MAD",
  legs: [leg(`${id}-out`, "MAD", "ATH", day, out), leg(`${id}-back`, "ATH", "MAD", day, back, more)],
});
const person = (id, attributes, pairings = [], activities = []) => ({
  id,
  base: "MAD",
  attributes,
  pairings,
  activities,
  start: at(1, "00:00"),
  end: at(31, "00:00"),
});

// An older server drops the fields that it does not know, and would answer another question.
const requireUnderstood = (answer, ...fields) => {
  if (!fields.every((field) => answer.understood.includes(field))) throw new Error("the server is too old: upgrade it");
  return answer;
};

const today = trip("T11", 11);
const standby = { id: "SBY", kind: "standby", start: at(11, "04:00"), end: at(11, "12:00") };
const ana = person("Ana", { rank: "CPT" }, [today]);
const ben = person("Ben", { rank: "CPT" }, [trip("T8", 8), trip("T14", 14)], [standby]);
const carla = person("Carla", { rank: "CPT", new_on_type: "true" }, [trip("T16", 16)]);
const dan = person("Dan", { rank: "FO" });
const eva = person("Eva", { rank: "CPT" }, [trip("T2", 2, "07:00-10:30", "10:50-14:35")], [standby]);
const fran = person("Fran", { rank: "FO", new_on_type: "true" }, [today, trip("T14", 14)]);

async function hoursLeft() {
  const { totals } = await ask("Headroom", { roster: ben, at: at(11, "06:00") });
  const { rule, used, limit, room } = totals.filter(({ unit }) => unit === "duration").sort((a, b) => a.room - b.room)[0];
  console.log(`Ben has used ${hours(used)} of ${hours(limit)}, and has ${hours(room)} left (${rule})`);
}

async function sickCaptain() {
  const sick = { id: "SICK", kind: "sick", start: at(11, "00:00"), end: at(13, "00:00") };
  const change = requireUnderstood(await ask("WhatIf", { roster: ana, addActivities: [sick] }), "add_activities");
  console.log(`Ana is sick, and comes off ${change.takenOff.join(", ")}`);
  const seat = { pairing: today, rank: "captain", aboard: [fran], order: "ORDER_COST", contact: at(11, "04:30") };
  const who = await ask("WhoCanFly", { ...seat, rosters: [ben, carla, dan, eva] });
  requireUnderstood(who, "rank", "aboard", "order");
  const call = ({ latestCall }) => (latestCall ? `, if called by ${clock(latestCall.instant)}` : "");
  for (const each of who.ranked) console.log(`  ${each.verdict.id} can fly${call(each)}, for ${each.addedCost.toFixed(0)}`);
  for (const verdict of who.illegal) {
    const old = who.alreadyIllegal.find((each) => each.verdict.id === verdict.id);
    console.log(`  ${verdict.id} is ${judged(verdict)}${old ? `, but the trip adds nothing to that${call(old)}` : ""}`);
  }
}

async function swap() {
  const changes = [
    { roster: ben, remove: ["T14"], add: [trip("T16", 16)] },
    { roster: carla, remove: ["T16"], add: [trip("T14", 14)] },
    { roster: fran },
  ];
  const { legal, rosters } = await ask("WhatIfTogether", { changes });
  console.log(`Ben and Carla ${legal ? "may" : "may not"} swap`);
  for (const { after } of rosters) console.log(`  ${after.id} would be ${judged(after)}`);
}

async function delay() {
  const retime = [{ leg: "T11-out", departure: at(11, "11:30"), arrival: at(11, "15:00") }];
  const answer = await ask("WhatIf", { roster: fran, retime, notice: "NOTICE_REPORTED", carryDelay: true });
  const { retimed, after } = requireUnderstood(answer, "carry_delay");
  console.log(`After a delay of 4:30, Fran is ${judged(after)}`);
  for (const each of retimed) console.log(`  ${each.leg} ${clock(each.departure)}-${clock(each.arrival)}`);
}

async function dutyEnd() {
  const ridingHome = person("Gil", { rank: "FO" }, [trip("T11", 11, "07:00-10:30", "14:15-18:00", { deadhead: true })]);
  const { release, latestRelease } = await ask("HowLate", { roster: ridingHome, leg: "T11-back" });
  console.log(`Gil rides home, and is released at ${clock(release)}`);
  for (const { instant, reasons, condition } of [latestRelease, ...latestRelease.later]) {
    console.log(`  at the latest ${clock(instant)} (${rules(reasons)})${condition && `: ${condition}`}`);
  }
}

try {
  for (const question of [hoursLeft, sickCaptain, swap, delay, dutyEnd]) await question();
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
} finally {
  close();
}
