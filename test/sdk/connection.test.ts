import { readFileSync } from "node:fs";
import { promisify } from "node:util";
import { create, fromBinary, toBinary } from "@bufbuild/protobuf";
import { anyPack } from "@bufbuild/protobuf/wkt";
import * as grpc from "@grpc/grpc-js";
import { expect, onTestFinished, test, vi } from "vitest";
import { ErrorInfoSchema } from "../../gen/google/rpc/error_details_pb.js";
import { StatusSchema } from "../../gen/google/rpc/status_pb.js";
import { SparkConnectService } from "../../gen/spark/connect/base_pb.js";
import { certificateIn } from "../support/certificate.js";
import { folderWith } from "../support/files.js";
import { serve } from "../support/server.js";
import { sdk } from "./sdk.js";
import { failsWith } from "./suite/fixtures.js";

const { connect } = sdk.SparkSession;
const COMPLETE = { responseId: "last", responseType: { case: "resultComplete", value: {} } };

/** A server that notes its requests. A handler gives the responses, or throws a status. */
async function mockServer(handlers = {}) {
  const server = new grpc.Server();
  const calls = [];
  for (const { localName, name, methodKind, input, output } of SparkConnectService.methods) {
    const isStream = methodKind === "server_streaming";
    const handle = async (call, reply) => {
      calls.push({ name: localName, request: call.request, headers: call.metadata.getMap() });
      try {
        const answer = await handlers[localName]?.(call.request);
        if (!isStream) return reply(null, answer ?? {});
        for (const response of answer ?? [COMPLETE]) call.write(response);
        call.end();
      } catch (status) {
        if (isStream) call.emit("error", status);
        else reply(status);
      }
    };
    const encode = (message) => Buffer.from(toBinary(output, create(output, message)));
    const path = `/${SparkConnectService.typeName}/${name}`;
    server.register(path, handle, encode, (bytes) => fromBinary(input, bytes), isStream ? "serverStream" : "unary");
  }
  const port = await promisify(server.bindAsync).call(server, "127.0.0.1:0", grpc.ServerCredentials.createInsecure());
  onTestFinished(() => server.forceShutdown());
  const requests = (name) => calls.filter((call) => call.name === name).map(({ request }) => request);
  return { url: `sc://127.0.0.1:${port}`, server, calls, requests };
}

function failing(code, details, times = Number.POSITIVE_INFINITY) {
  let left = times;
  return () => {
    if (left-- > 0) throw { code, details };
  };
}

async function ownServer(args, env) {
  const server = await serve(args, env);
  onTestFinished(() => server.stop());
  return server;
}

test("the URL's parameters and the options reach the server", async () => {
  const mock = await mockServer();
  const sessionId = "550e8400-e29b-41d4-a716-446655440000";
  const parameters = `token=a%3Db;user_id=ada;user_agent=report;session_id=${sessionId};x-cluster=c1;use_ssl=false`;
  await (await connect(`${mock.url}/;${parameters}`, { headers: { "x-team": "t" } })).stop();
  expect(mock.calls.map(({ name }) => name)).toEqual(["config", "releaseSession"]);
  for (const { headers, request } of mock.calls) {
    expect(headers).toMatchObject({ authorization: "Bearer a=b", "x-cluster": "c1", "x-team": "t" });
    expect(request).toMatchObject({
      sessionId,
      userContext: { userId: "ada" },
      clientType: expect.stringMatching(/^report /),
    });
  }
});

test("grpc_max_message_size bounds a message", async () => {
  await using spark = await connect(`${(await mockServer()).url}/;grpc_max_message_size=1000`);
  await expect(spark.conf.set("key", "x".repeat(1000))).rejects.toThrow("1000");
});

test("a refused connection says so, with no retries", async () => {
  const mock = await mockServer();
  mock.server.forceShutdown();
  await expect(connect(mock.url)).rejects.toMatchObject({
    condition: "CLIENT.CONNECTION_FAILED",
    message: expect.stringMatching(/Cannot reach 127\.0\.0\.1:\d+: .*ECONNREFUSED/),
  });
  const away = await mockServer({ config: failing(grpc.status.UNAVAILABLE, "away") });
  await failsWith(connect(away.url), "CLIENT.CONNECTION_FAILED");
  expect(away.calls).toHaveLength(1);
});

test("a server that never answers is given up on", async () => {
  const mock = await mockServer({ config: () => new Promise(() => {}) });
  await expect(connect(mock.url, { connectTimeoutMs: 50 })).rejects.toThrow("did not answer within 50 ms");
});

test("only passing faults are retried, with growing waits, and not for ever", async () => {
  const times = [];
  const unavailable = () => times.push(performance.now()) && failing(grpc.status.UNAVAILABLE, "away")();
  const mock = await mockServer({ analyzePlan: unavailable, interrupt: failing(grpc.status.INVALID_ARGUMENT, "no") });
  await using spark = await connect(mock.url, { retry: { maxRetries: 3, initialDelayMs: 40 } });
  await failsWith(spark.version(), "CLIENT.CONNECTION_FAILED");
  expect(times.slice(1).map((time, i) => time - times[i] > 28 * 2 ** i)).toEqual([true, true, true]);
  await failsWith(spark.interruptAll(), "CLIENT.REQUEST_FAILED");
  expect(mock.requests("interrupt")).toHaveLength(1);
});

test("a stream that ends early is taken up after its last response, and then released", async () => {
  const mock = await mockServer({ executePlan: () => [{ responseId: "first" }] });
  const spark = await connect(mock.url);
  await spark.range(1).collect();
  await spark.stop();
  const [{ operationId }] = mock.requests("executePlan");
  expect(mock.requests("reattachExecute")).toMatchObject([{ operationId, lastResponseId: "first" }]);
  const releases = mock.requests("releaseExecute").map(({ release }) => release.value.responseId ?? release.case);
  expect(releases.sort()).toEqual(["first", "releaseAll"]);
});

test.each([
  ["is not sent again if the server has it", undefined, 1],
  [
    "is sent again if the server never got it",
    failing(grpc.status.INTERNAL, "[INVALID_HANDLE.OPERATION_NOT_FOUND]"),
    2,
  ],
])("a command whose call broke off %s", async (_, reattachExecute, count) => {
  const mock = await mockServer({ executePlan: failing(grpc.status.UNAVAILABLE, "cut", 1), reattachExecute });
  await using spark = await connect(mock.url);
  await spark.range(1).write.insertInto("t");
  expect(mock.requests("executePlan")).toHaveLength(count);
});

test("rows that were skipped are an error, not a shorter result", async () => {
  const batch = { responseId: "1", responseType: { case: "arrowBatch", value: { startOffset: 5n, rowCount: 1n } } };
  await using spark = await connect((await mockServer({ executePlan: () => [batch, COMPLETE] })).url);
  await failsWith(spark.range(6).collect(), "CLIENT.MALFORMED_RESPONSE");
});

test("aborting sends Interrupt for that operation", async () => {
  const controller = new AbortController();
  const mock = await mockServer({ executePlan: () => new Promise(() => controller.abort()) });
  await using spark = await connect(mock.url);
  await expect(spark.range(1).collect({ signal: controller.signal })).rejects.toMatchObject({ name: "AbortError" });
  const [{ operationId }] = mock.requests("executePlan");
  await vi.waitFor(
    () => expect(mock.requests("interrupt")).toMatchObject([{ interrupt: { value: operationId } }]),
    30_000,
  );
});

test("a token that expires is renewed once for all the requests that met it", async () => {
  const expired = failing(grpc.status.UNAUTHENTICATED, "expired");
  const checkToken = () => (mock.calls.at(-1).headers.authorization === "Bearer 1" ? expired() : undefined);
  const mock = await mockServer({ executePlan: checkToken, reattachExecute: checkToken, interrupt: checkToken });
  let issued = 0;
  await using spark = await connect(mock.url, { token: async () => String(++issued) });
  await Promise.all([spark.range(1).collect(), spark.interruptAll(), spark.interruptAll()]);
  expect(issued).toBe(2);
});

test("TLS and tokens, with a real server", async () => {
  const { cert, key } = certificateIn(folderWith());
  const { port } = await ownServer(["--tls-cert", cert, "--tls-key", key], { EMBERLINE_TOKEN: "s3cret" });
  const [url, tls] = [`sc://localhost:${port}`, { ca: readFileSync(cert) }];
  await using spark = await connect(`${url}/;token=s3cret`, { tls });
  expect(await spark.range(2).count()).toBe(2);
  await failsWith(connect(url, { tls, token: () => "wrong" }), "CLIENT.UNAUTHENTICATED");
  await expect(connect(`${url}/;use_ssl=true;token=s3cret`)).rejects.toThrow("self-signed certificate");
  await failsWith(connect(`${url}/;token=s3cret`), "CLIENT.CONNECTION_FAILED");
  await expect(connect(`${url}/;use_ssl=false`, { tls })).rejects.toThrow("use_ssl=false cannot go with");
});

test("a server that has lost the session says so, and does not answer from an empty one", async () => {
  const first = await ownServer();
  await using spark = await connect(first.url, { retry: { maxRetries: 20 } });
  await first.stop();
  await ownServer(["--port", String(first.port)]);
  await expect(spark.range(1).collect()).rejects.toMatchObject({
    condition: expect.stringMatching(/^INVALID_HANDLE\.SESSION/),
  });
});

/** An exception that has a class but no condition. */
function sailsFailure() {
  const info = anyPack(ErrorInfoSchema, create(ErrorInfoSchema, { reason: "java.lang.UnsupportedOperationException" }));
  const status = create(StatusSchema, { code: grpc.status.INTERNAL, message: "No artifacts here.", details: [info] });
  const metadata = new grpc.Metadata();
  metadata.set("grpc-status-details-bin", Buffer.from(toBinary(StatusSchema, status)));
  return { code: status.code, details: status.message, metadata };
}

test.each([
  ["are unimplemented", { code: grpc.status.UNIMPLEMENTED, details: "No artifacts here." }],
  ["fail as on Sail", sailsFailure()],
])("large local data goes inside the plan if uploads %s", async (_, failure) => {
  const { url, requests } = await mockServer({
    analyzePlan: () => ({ result: { case: "sparkVersion", value: { version: "4.2.1" } } }),
    artifactStatus() {
      throw failure;
    },
  });
  await using spark = await connect(url);
  await spark.createDataFrame([{ text: "a".repeat(2 ** 21) }]).collect();
  expect(requests("executePlan")[0].plan.opType.value.relType.value.data.length).toBeGreaterThan(2 ** 21);
});
