// These calls are plain HTTP/2, since a gRPC client would cancel at its deadline and hide what the server does.
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { connect as connectHttp2 } from "node:http2";
import { gzipSync } from "node:zlib";
import { create, toBinary } from "@bufbuild/protobuf";
import { afterAll, expect, test, vi } from "vitest";
import {
  SparkConnectService,
  GetStatusResponse_OperationStatus_OperationState as State,
} from "../../gen/spark/connect/base_pb.js";
import { connect, query, REATTACHABLE, range, relation, sql } from "../../test/support/messages.js";
import { startServer } from "./grpc-server.js";
import { ConnectService } from "./service.js";

const [OK, DEADLINE_EXCEEDED, RESOURCE_EXHAUSTED] = ["0", "4", "8"];
const ENDLESS = sql("SELECT max(id * 2), min(id) FROM range(1000000000000000)");
const log = vi.fn();
const service = new ConnectService({ log });
const server = await startServer(service, { host: "127.0.0.1", port: 0 });
const connection = connectHttp2(`http://127.0.0.1:${server.port}`);

afterAll(async () => {
  connection.destroy();
  await server.stop();
});

function prefix(length, isCompressed = false) {
  const bytes = Buffer.of(Number(isCompressed), 0, 0, 0, 0);
  bytes.writeUInt32BE(length, 1);
  return bytes;
}

function open(name, headers) {
  const path = `/${SparkConnectService.typeName}/${SparkConnectService.method[name].name}`;
  return connection.request({ ":method": "POST", ":path": path, "content-type": "application/grpc", ...headers });
}

function call(name, request, headers = {}) {
  const schema = SparkConnectService.method[name].input;
  const plain = toBinary(schema, create(schema, request));
  const bytes = headers["grpc-encoding"] ? gzipSync(plain) : plain;
  return open(name, headers).end(Buffer.concat([prefix(bytes.length, bytes !== plain), bytes]));
}

function statusOf(stream) {
  return new Promise((resolve) => {
    for (const event of ["response", "trailers"])
      stream.on(event, ({ "grpc-status": code }) => code !== undefined && resolve(code)).resume();
  });
}

async function stateOf(client, operationId) {
  const { operationStatuses } = await client.getStatus({ operationStatus: { operationIds: [operationId] } });
  return operationStatuses[0].state;
}

test.each([
  ["is cancelled", [], State.CANCELLED],
  ["goes on if its client can reattach", [REATTACHABLE], State.RUNNING],
])("at its deadline a call ends, and its query %s", async (_, requestOptions, state) => {
  const [client, operationId] = [connect(service), randomUUID()];
  const request = { sessionId: client.sessionId, operationId, plan: query(ENDLESS), requestOptions };
  expect(await statusOf(call("executePlan", request, { "grpc-timeout": "500m" }))).toBe(DEADLINE_EXCEEDED);
  await vi.waitFor(() => expect(service.isBusy).toBe(false));
  expect(await stateOf(client, operationId)).toBe(state);
  await client.releaseSession({});
});

test("a deadline ends an analysis that has to run a query", async () => {
  const signals = vi.spyOn(service, "analyzePlan");
  // The names of a transposition's columns come from its rows.
  const plan = query(relation("transpose", { input: ENDLESS }));
  const request = { sessionId: randomUUID(), analyze: { case: "schema", value: { plan } } };
  expect(await statusOf(call("analyzePlan", request, { "grpc-timeout": "500m" }))).toBe(DEADLINE_EXCEEDED);
  await expect(signals.mock.results[0].value).rejects.toThrow("OPERATION_CANCELED");
});

test("a query is cancelled when its caller leaves", async () => {
  const [client, operationId] = [connect(service), randomUUID()];
  const stream = call("executePlan", { sessionId: client.sessionId, operationId, plan: query(range(10 ** 15)) });
  await once(stream, "data");
  stream.destroy();
  await vi.waitFor(async () => expect(await stateOf(client, operationId)).toBe(State.CANCELLED), 10_000);
});

test("an upload that is cut off is not logged as a bug", async () => {
  const uploads = vi.spyOn(service, "addArtifacts");
  expect(await statusOf(open("addArtifacts", { "grpc-timeout": "500m" }))).toBe(DEADLINE_EXCEEDED);
  await expect(uploads.mock.results[0].value).rejects.toThrow("OPERATION_CANCELED");
  expect(log.mock.calls.filter(([level]) => level === "error")).toEqual([]);
});

test("a request may be large or compressed, up to a limit", async () => {
  const request = { sessionId: randomUUID(), plan: query(sql(`SELECT 1 -- ${"x".repeat(5_000_000)}`)) };
  expect(await statusOf(call("executePlan", request, { "grpc-timeout": "1H" }))).toBe(OK);
  expect(await statusOf(call("executePlan", request, { "grpc-encoding": "gzip" }))).toBe(OK);
  expect(await statusOf(open("executePlan").end(prefix(200 << 20)))).toBe(RESOURCE_EXHAUSTED);
});
