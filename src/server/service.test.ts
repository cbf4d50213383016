import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { crc32 } from "node:zlib";
import { create, toBinary } from "@bufbuild/protobuf";
import { afterAll, afterEach, expect, test, vi } from "vitest";
import {
  AddArtifactsRequestSchema,
  ExecutePlanResponseSchema,
  InterruptRequest_InterruptType as Interrupt,
  GetStatusResponse_OperationStatus_OperationState as State,
} from "../../gen/spark/connect/base_pb.js";
import {
  batchesIn,
  command,
  connect,
  gather,
  query,
  REATTACHABLE,
  range,
  relation,
  rowsIn,
  sql,
} from "../../test/support/messages.js";
import { writeArrow } from "../arrow/write.js";
import { batchOfRows } from "../types/batch.js";
import { field, INTEGER } from "../types/data-type.js";
import { ConnectService } from "./service.js";

const service = new ConnectService();
const ENDLESS = query(sql("SELECT max(id * 2) FROM range(1000000000000000)"));
const ZONE = "spark.sql.session.timeZone";

afterAll(() => service.close());
afterEach(() => vi.useRealTimers());

test("a small result takes two responses, and an empty one still has a batch", async () => {
  for (const count of [3, 0]) {
    const responses = await connect(service).run(query(range(count)));
    expect(responses.map(({ responseType }) => responseType.case)).toEqual(["arrowBatch", "resultComplete"]);
    expect(responses[0].schema.kind.case).toBe("struct");
    expect(rowsIn(responses[0].responseType.value.data)).toHaveLength(count);
  }
});

test.each([
  [40_000, "repeat('x', 100)"],
  [300, "repeat('\u00e9', 20000)"],
  [5000, "CASE WHEN id % 2 = 1 THEN array(repeat('x', 4000)) END"],
])("no response passes gRPC's default limit, for %i rows of %s", async (count, value) => {
  const responses = await connect(service).run(query(sql(`SELECT id, ${value} FROM range(${count})`)));
  for (const response of responses) expect(toBinary(ExecutePlanResponseSchema, response).length).toBeLessThan(4 << 20);
  const ids = batchesIn(responses).flatMap(({ data }) => rowsIn(data).map(([id]) => Number(id)));
  expect(ids).toEqual(Array.from({ length: count }, (_, id) => id));
});

test("a reader that is cut off gets every row exactly once by reattaching", async () => {
  const [client, operationId] = [connect(service), randomUUID()];
  const stream = client.executePlan({ plan: query(range(2_000_000)), operationId, requestOptions: [REATTACHABLE] });
  const { value: first } = await stream.next();
  await stream.next();
  await stream.return();
  const rest = await gather(client.reattachExecute({ operationId, lastResponseId: first.responseId }));
  let next = 0n;
  for (const { startOffset, rowCount } of batchesIn([first, ...rest])) {
    expect(startOffset).toBe(next);
    next += rowCount;
  }
  expect(next).toBe(2_000_000n);
  await client.releaseExecute({ operationId, release: { case: "releaseAll", value: {} } });
  await expect(gather(client.reattachExecute({ operationId }))).rejects.toThrow("OPERATION_NOT_FOUND");
  await expect(client.run(query(range(1)), { operationId })).rejects.toThrow("OPERATION_ALREADY_EXISTS");
});

test("a batch is cut into chunks for a client that asks", async () => {
  const value = { allowArrowBatchChunking: true, preferredArrowChunkSize: 2048n };
  const requestOptions = [{ requestOption: { case: "resultChunkingOptions", value } }];
  const chunks = batchesIn(await connect(service).run(query(range(1000)), { requestOptions }));
  expect(chunks.map(({ chunkIndex, numChunksInBatch }) => `${chunkIndex}/${numChunksInBatch}`)).toEqual([
    "0/5",
    "1/5",
    "2/5",
    "3/5",
    "4/5",
  ]);
  expect(rowsIn(Buffer.concat(chunks.map(({ data }) => data)))).toHaveLength(1000);
});

test("operations are interrupted by id, by tag and all together, and report their status", async () => {
  const client = connect(service);
  const ids = [randomUUID(), randomUUID(), randomUUID()];
  const outcomes = ids.map((operationId, i) => client.run(ENDLESS, { operationId, tags: [`tag${i}`] }).catch(String));
  const states = async () =>
    (await client.getStatus({ operationStatus: { operationIds: ids } })).operationStatuses.map(({ state }) => state);
  const interrupt = async (interruptType, interrupt) =>
    (await client.interrupt({ interruptType, interrupt })).interruptedIds;
  expect(await interrupt(Interrupt.OPERATION_ID, { case: "operationId", value: ids[0] })).toEqual([ids[0]]);
  expect(await interrupt(Interrupt.TAG, { case: "operationTag", value: "tag1" })).toEqual([ids[1]]);
  expect(await states()).toEqual([State.CANCELLED, State.CANCELLED, State.RUNNING]);
  expect(await interrupt(Interrupt.ALL)).toEqual([ids[2]]);
  for (const outcome of outcomes) expect(await outcome).toContain("OPERATION_CANCELED");
});

test("a long query reports progress", async () => {
  const client = connect(service);
  const { value } = await client.executePlan({ plan: ENDLESS, requestOptions: [REATTACHABLE] }).next();
  await client.releaseSession({});
  expect(value.responseType.case).toBe("executionProgress");
});

test("progress advances as the engine reads a table", async () => {
  const client = connect(service);
  await client.run(command("sqlCommand", { sql: "CACHE TABLE stored AS SELECT id FROM range(2000000)" }));
  vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
  const plan = query(sql("SELECT max(format_string('%d', id)) FROM stored"));
  const running = client.run(plan);
  while (!(await Promise.race([running, sleep(10)]))) vi.advanceTimersByTime(2000);
  const stages = (await running).flatMap(({ responseType }) => responseType.value.stages ?? []);
  const done = stages.filter(({ numTasks }) => numTasks === 100n).map((stage) => Number(stage.numCompletedTasks));
  expect(new Set(done).size).toBeGreaterThan(2);
  expect(done).toEqual(done.toSorted((a, b) => a - b));
});

test("fifty sessions at once each see their own settings and views", async () => {
  const answers = Array.from({ length: 50 }, async (_, i) => {
    const [client, zone] = [connect(service), `+01:${String(i).padStart(2, "0")}`];
    await client.conf("set", { pairs: [{ key: ZONE, value: zone }] });
    await client.run(command("createDataframeView", { name: "v", input: range(i) }));
    expect(await client.rows(sql("SELECT current_timezone(), count(*) FROM v"))).toEqual([[zone, BigInt(i)]]);
  });
  await Promise.all(answers);
});

test("a clone starts with its original's state and then goes its own way", async () => {
  const original = connect(service);
  await original.conf("set", { pairs: [{ key: "mine", value: "1" }] });
  await original.run(command("createDataframeView", { name: "v", input: range(1) }));
  const clone = connect(service, (await original.cloneSession({})).newSessionId);
  await original.conf("set", { pairs: [{ key: "mine", value: "2" }] });
  await original.run(command("sqlCommand", { sql: "DROP VIEW v" }));
  expect((await clone.conf("get", { keys: ["mine"] })).pairs[0].value).toBe("1");
  expect(await clone.rows(sql("SELECT * FROM v"))).toEqual([[0n]]);
  await expect(original.cloneSession({ newSessionId: clone.sessionId })).rejects.toThrow("ALREADY_EXISTS");
});

test("a client learns that its session is gone", async () => {
  const client = connect(service);
  await expect(client.run(query(range(1)), { clientObservedServerSideSessionId: randomUUID() })).rejects.toThrow(
    "SESSION_CHANGED",
  );
  await client.rows(range(1));
  await client.releaseSession({});
  await expect(client.rows(range(1))).rejects.toThrow("SESSION_CLOSED");
});

test("abandoned operations and idle sessions expire, which makes room for new sessions", async () => {
  vi.useFakeTimers({ toFake: ["setInterval", "clearInterval", "Date"] });
  const small = new ConnectService({ maxSessions: 1, operationTimeoutMs: 1000, sessionTimeoutMs: 10_000 });
  const [client, operationId] = [connect(small), randomUUID()];
  await client.run(query(range(1)), { operationId });
  await expect(connect(small).rows(range(1))).rejects.toThrow("The number of open sessions");
  vi.advanceTimersByTime(2000);
  await expect(gather(client.reattachExecute({ operationId }))).rejects.toThrow("OPERATION_ABANDONED");
  vi.advanceTimersByTime(11_000);
  await expect(client.rows(range(1))).rejects.toThrow("SESSION_CLOSED");
  expect(await connect(small).rows(range(1))).toEqual([[0n]]);
  await small.close();
});

test("a session's open operations and uploads have limits, and a compressed plan is refused unread", async () => {
  const client = connect(service);
  const compressed = { opType: { case: "compressedOperation", value: { data: new Uint8Array(1) } } };
  await expect(client.run(compressed)).rejects.toThrow("compressed plans");
  const payload = { case: "beginChunk", value: { name: "files/a", totalBytes: 2n ** 31n + 1n, numChunks: 2n } };
  const request = create(AddArtifactsRequestSchema, { sessionId: client.sessionId, payload });
  await expect(service.addArtifacts([request])).rejects.toThrow("an upload");
  for (let i = 1; i < 1000; i++) await client.rows(range(0));
  await expect(client.rows(range(0))).rejects.toThrow("a session's open operations");
});

function upload({ sessionId }, name, data, damage = {}) {
  const [first, second] = [data.subarray(0, 5), data.subarray(5)].map((data) => ({ data, crc: BigInt(crc32(data)) }));
  const begin = { name, totalBytes: BigInt(data.length), numChunks: 2n, initialChunk: first };
  const payloads = [
    { case: "beginChunk", value: begin },
    { case: "chunk", value: { ...second, ...damage } },
  ];
  return service.addArtifacts(payloads.map((payload) => create(AddArtifactsRequestSchema, { sessionId, payload })));
}

test("uploaded chunks become a relation, for that session alone", async () => {
  const client = connect(service);
  const local = relation("chunkedCachedLocalRelation", { dataHashes: ["a", "a"], schemaHash: "s" });
  await upload(client, "cache/a", writeArrow([field("x", INTEGER)], [batchOfRows([[7]], 1)]));
  await upload(client, "cache\\s", Buffer.from("n BIGINT"));
  const { statuses } = await client.artifactStatus({ names: ["cache/a", "cache/b"] });
  expect([statuses["cache/a"].exists, statuses["cache/b"].exists]).toEqual([true, false]);
  expect(await client.rows(local)).toEqual([[7n], [7n]]);
  await expect(connect(service).rows(local)).rejects.toThrow("CANNOT_FIND_CACHED_LOCAL_RELATION");
});

test("damaged uploads and names that leave their folder are refused", async () => {
  const [client, data] = [connect(service), Buffer.from("0123456789")];
  await expect(upload(client, "files/a", data, { crc: 1n })).rejects.toThrow("wrong checksum");
  for (const name of ["files/../a", "/files/a", "files/a\\..\\b", "files//a", "files", "files\\..\\a"]) {
    await expect(upload(client, name, data)).rejects.toThrow("INVALID_ARTIFACT_PATH");
  }
  await expect(upload(client, "forward_to_fs/a", data)).rejects.toThrow("EMBERLINE_UNSUPPORTED");
});

test("a builder's options warn about a static setting, and accept a key that Spark does not know", async () => {
  const client = connect(service);
  const set = (key, value) => client.conf("set", { pairs: [{ key, value }], silent: true });
  expect((await set("spark.sql.warehouse.dir", "x")).warnings[0]).toContain("CANNOT_MODIFY_STATIC_CONFIG");
  expect((await set("spark.sql.legacy.anything", "true")).warnings).toEqual([]);
  await expect(client.conf("set", { pairs: [{ key: "a.b" }] })).rejects.toThrow("a.b cannot be set to null");
});
