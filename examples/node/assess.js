// Calls Weldlife from Node.js with the .proto files alone.
//
//   npm install
//   node assess.js 127.0.0.1:50051

import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

import grpc from "@grpc/grpc-js";
import protoLoader from "@grpc/proto-loader";

const definition = protoLoader.loadSync("weldlife_api/v1/assessment.proto", {
  includeDirs: [fileURLToPath(new URL("../../protos", import.meta.url))],
  keepCase: true,
  enums: String,
  defaults: true,
});
const { AssessmentService } = grpc.loadPackageDefinition(definition).weldlife.v1;
const address = process.argv[2] ?? "127.0.0.1:50051";
const client = new AssessmentService(address, grpc.credentials.createInsecure());
const assess = promisify(client.Assess.bind(client));

// Options go as JSON text. This library would turn a plain object in `options` into an empty one.
const detail = { code: "iiw", category: "FAT80", options_json: JSON.stringify({ gamma_m: 1.25 }) };

function show(response) {
  console.log(`${response.id}: ${response.verdict}, damage ${response.damage.damage.toPrecision(4)}`);
  for (const warning of response.warnings) console.log(`  warning: ${warning}`);
}

const spectrum = { range_mpa: [128, 64], cycles: [1e4, 4.2e5] };
show(await assess({ id: "spectrum", damage: { detail, loading: { spectrum } } }));

// A history of any length: the case first, then its samples in chunks of little-endian doubles.
const streamed = await new Promise((resolve, reject) => {
  const call = client.AssessStream((error, reply) => (error ? reject(error) : resolve(reply)));
  call.write({ request: { id: "history", damage: { detail, loading: { history: {} } } } });
  const chunk = Float64Array.from({ length: 20000 }, (_, index) => 128 * (index % 2));
  for (let i = 0; i < 50; i++) call.write({ stress_mpa_packed: Buffer.from(chunk.buffer) });
  call.end();
});
show(streamed.response);

const lost = { code: "iiw", category: "FAT80", options: { gamma_m: 1.25 } };
const { notices } = await assess({ damage: { detail: lost, loading: { spectrum } } });
for (const { severity, code } of notices) console.log(`plain object: ${severity} ${code}`);

const misspelt = { detail: { ...detail, code: "iww" }, loading: { spectrum } };
await assess({ damage: misspelt }).catch((error) =>
  console.log(`${grpc.status[error.code]}: ${error.details}`),
);
client.close();
