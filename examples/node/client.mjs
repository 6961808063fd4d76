// Asks a legality server about one day's flying, knowing nothing of it but the files in protos/.
//
//   legality serve easa
//   npm install && node client.mjs 127.0.0.1:50051

import { connect } from "./connect.mjs";

const [address = "127.0.0.1:50051", ruleset = "easa"] = process.argv.slice(2);
const { ask, close } = connect(address, ruleset);

const at = (clock) => ({ seconds: Date.parse(`2027-01-11T${clock}Z`) / 1000 });
const show = (limit) => (limit.instant ? new Date(limit.instant.seconds * 1000).toISOString() : "none");
const roundTrip = (id, departure, arrival) => ({
  id,
  base: "MAD",
  legs: [
    { id: "out", origin: "MAD", destination: "ATH", report: at("06:00"), departure: at("07:00"), arrival: at("10:30") },
    { id: "back", origin: "ATH", destination: "MAD", departure: at(departure), arrival: at(arrival) },
  ],
});

try {
  const planned = roundTrip("planned", "11:30", "15:15");
  const { revision, verdicts } = await ask("Check", { pairings: [planned, roundTrip("delayed", "15:45", "19:30")] });
  for (const verdict of verdicts) {
    console.log(`${verdict.id}: ${verdict.legal ? "legal" : "ILLEGAL"}`);
    for (const { message, source } of verdict.violations) console.log(`  ${message} [${source}]`);
  }
  const limits = await ask("HowLate", { roster: { id: "crew", base: "MAD", pairings: [planned] }, leg: "back" });
  console.log(`latest on blocks: ${show(limits.latest)}`);
  console.log(`with discretion: ${show(limits.latestWithDiscretion)}`);
  console.log(`judged by ${revision}`);
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
} finally {
  close();
}
