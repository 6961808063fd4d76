// A connection to a legality server, made from the files in protos/ alone.

import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import grpc from "@grpc/grpc-js";
import { loadSync } from "@grpc/proto-loader";

const protos = fileURLToPath(new URL("../../protos", import.meta.url));
const contract = loadSync("dutyline/legality/v1/service.proto", { includeDirs: [protos], defaults: true, longs: Number });
const { LegalityService } = grpc.loadPackageDefinition(contract).dutyline.legality.v1;

// `ask(method, request)` gives a promise of the answer under one ruleset.
export function connect(address, ruleset) {
  const server = new LegalityService(address, grpc.credentials.createInsecure());
  const ask = (method, request) =>
    promisify(server[method]).call(server, { rules: { ruleset }, ...request }, { deadline: Date.now() + 30_000 });
  return { ask, close: () => server.close() };
}
