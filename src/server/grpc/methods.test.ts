import { once } from "node:events";
import { connect } from "node:http2";
import { gzipSync } from "node:zlib";
import { create, fromBinary, toBinary } from "@bufbuild/protobuf";
import { afterAll, expect, test } from "vitest";
import { Health, HealthCheckRequestSchema, HealthCheckResponseSchema } from "../../../gen/grpc/health/v1/health_pb.js";
import { listen } from "../listen.js";
import { Connections } from "./connections.js";
import { FrameReader, prefixOf } from "./framing.js";
import { GrpcMethods } from "./methods.js";

const signals = [];
const methods = new GrpcMethods();
methods.unary(Health.method.check, async ({ service }) =>
  create(HealthCheckResponseSchema, { status: service.length }),
);
methods.serverStream(Health.method.watch, async function* (_, signal) {
  signals.push(signal);
  yield create(HealthCheckResponseSchema, { status: 1 });
  await once(signal, "abort");
});
const connections = new Connections(methods, undefined);
const listeners = await listen("127.0.0.1", 0, (socket) => connections.accept(socket));
const session = connect(`http://127.0.0.1:${listeners.port}`);
afterAll(() => {
  session.destroy();
  listeners.close();
  connections.destroy();
});

const framed = (bytes) => Buffer.concat([prefixOf(bytes.length), bytes]);
const request = (service) => toBinary(HealthCheckRequestSchema, create(HealthCheckRequestSchema, { service }));
const compressed = (bytes) => framed(bytes).fill(1, 0, 1);

function open(name, headers = {}) {
  const path = `/${Health.typeName}/${name}`;
  return session.request({ ":method": "POST", ":path": path, "content-type": "application/grpc", ...headers });
}

async function call(name, body, headers) {
  const stream = open(name, headers).end(body);
  const seen = {};
  for (const event of ["response", "trailers"]) stream.on(event, (fields) => Object.assign(seen, fields));
  const frames = new FrameReader().take(Buffer.concat(await stream.toArray()));
  const answers = frames.map(({ bytes }) => fromBinary(HealthCheckResponseSchema, bytes).status);
  return { http: seen[":status"], code: seen["grpc-status"], answers };
}

test("messages are found wherever the stream is cut", () => {
  const messages = ["", "a", "longer than a prefix"];
  const stream = Buffer.concat(messages.map((text) => framed(Buffer.from(text))));
  for (let size = 1; size <= stream.length; size++) {
    const reader = new FrameReader();
    const found = [];
    for (let at = 0; at < stream.length; at += size) found.push(...reader.take(stream.subarray(at, at + size)));
    expect(found.map(({ bytes }) => String(bytes))).toEqual(messages);
  }
});

test("a request may be large, or compressed", async () => {
  const bytes = request("x".repeat(5_000_000));
  const answer = { http: 200, code: "0", answers: [5_000_000] };
  expect(await call("Check", framed(bytes))).toEqual(answer);
  expect(await call("Check", compressed(gzipSync(bytes)), { "grpc-encoding": "gzip" })).toEqual(answer);
});

test.each([
  ["an unknown method", "Other", framed(request("a")), {}, "12"],
  ["no message", "Check", Buffer.alloc(0), {}, "12"],
  ["two messages", "Check", Buffer.concat([framed(request("a")), framed(request("b"))]), {}, "12"],
  ["a message over the limit", "Check", prefixOf(200 << 20), {}, "8"],
  ["an unknown compression", "Check", compressed(request("a")), { "grpc-encoding": "snappy" }, "12"],
  ["damaged compression", "Check", compressed(request("a")), { "grpc-encoding": "gzip" }, "13"],
])("%s gets a status", async (_, name, body, headers, code) => {
  expect(await call(name, body, headers)).toEqual({ http: 200, code, answers: [] });
});

test("a request that is not gRPC gets an HTTP error", async () => {
  expect(await call("Check", Buffer.alloc(0), { "content-type": "text/plain" })).toMatchObject({ http: 415 });
});

test("a message is sent while its call goes on, and the handler hears when the caller leaves", async () => {
  const stream = open("Watch").end(framed(request("")));
  await once(stream, "data");
  expect(signals[0].aborted).toBe(false);
  stream.destroy();
  await once(signals[0], "abort");
});
