// Measures the server under load, on Linux. Usage: npm run bench:server -- [part…]. It fails if a figure misses its goal.

import { setTimeout as sleep } from "node:timers/promises";
import { SparkError, type SparkSession } from "../../src/index.js";
import { python as INTERPRETER } from "../../test/support/python.js";
import { pyspark } from "../../test/support/server.js";
import {
  HEAVY,
  LARGE,
  LARGER_THAN_MEMORY,
  largeDocuments,
  OVERSIZED,
  RUNAWAY_PYTHON,
  RUNAWAYS,
  STORED,
} from "./queries.js";
import { WatchedServer } from "./watched-server.js";

const SOAK = { rounds: 5, sessions: 1000, queries: 20 };
const AT_ONCE = 50;

function record(what: string, value: number, unit: string, goal: number): void {
  console.log(
    `${what.padEnd(64)}${String(Math.round(value)).padStart(7)} ${unit}${value > goal ? `  (over ${goal})` : ""}`,
  );
  if (value > goal) process.exitCode = 1;
}

async function timed(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** How long the server goes on using the processor. */
async function busyMs(server: WatchedServer): Promise<number> {
  const step = 100;
  for (let waited = 0; waited < 10_000; waited += step) {
    const before = server.processorMs;
    await sleep(step);
    if (server.processorMs - before <= step / 10) return waited;
  }
  return Number.POSITIVE_INFINITY;
}

async function slowestAnswerMs(spark: SparkSession, forMs: number): Promise<number> {
  let slowest = 0;
  for (const end = Date.now() + forMs; Date.now() < end; await sleep(20)) {
    slowest = Math.max(slowest, await timed(() => spark.range(300_000).count()));
  }
  return slowest;
}

async function fairness(): Promise<void> {
  await using server = await WatchedServer.start();
  await using bystander = await server.connect();
  await using hog = await server.connect();
  await hog.sql(STORED);
  await hog.sql(LARGE);
  using documents = largeDocuments();
  await hog.sql(documents.view);
  await slowestAnswerMs(bystander, 500);
  for (const [name, query] of Object.entries({ ...RUNAWAYS, ...documents.runaways, ...HEAVY })) {
    const running = hog
      .sql(query)
      .collect()
      .catch(() => {});
    record(`Slowest other answer during ${name}`, await slowestAnswerMs(bystander, 3000), "ms", 1000);
    const stopMs = await timed(() => Promise.all([hog.interruptAll(), running]));
    record("  from the interrupt until the processor is idle", stopMs + (await busyMs(server)), "ms", 1000);
  }
}

async function python(): Promise<void> {
  await using server = await WatchedServer.start("--python", INTERPRETER);
  const [answerMs, stopMs] = (await pyspark(server.url, RUNAWAY_PYTHON)).split(" ").map(Number);
  record("Another answer during an endless Python function", answerMs, "ms", 1000);
  record("  from the interrupt until its process is gone", stopMs, "ms", 1000);
}

async function slowReader(): Promise<void> {
  await using server = await WatchedServer.start();
  await using spark = await server.connect();
  let count = 0;
  for await (const _ of spark.sql("SELECT id, repeat('x', 100) s FROM range(1000000000000)")) {
    if (++count % 100_000 === 0) await sleep(500);
    if (count === 3_000_000) break;
  }
  record("Peak memory while a slow client reads an endless result", server.megabytes("VmHWM"), "MB", 500);
}

async function spilling(): Promise<void> {
  await using server = await WatchedServer.start("--memory-limit", "200MB");
  await using spark = await server.connect();
  for (const [name, query] of Object.entries(LARGER_THAN_MEMORY)) {
    record(
      `${name} of 30 million rows in 200 MB`,
      await timed(() => spark.sql(query(30_000_000)).collect()),
      "ms",
      60_000,
    );
  }
  record("  peak memory of the process", server.megabytes("VmHWM"), "MB", 600);
}

function refusalMs(spark: SparkSession, query: string): Promise<number> {
  const requireRefusal = (error: unknown) => {
    if (!(error instanceof SparkError) || error.condition !== "EMBERLINE_LIMIT_EXCEEDED") throw error;
  };
  const unrefused = () => Promise.reject(new Error("It was not refused."));
  return timed(() => spark.sql(query).collect().then(unrefused, requireRefusal));
}

async function refusals(): Promise<void> {
  await using server = await WatchedServer.start();
  await using spark = await server.connect();
  for (const [name, query] of Object.entries(OVERSIZED)) {
    record(`Refusing ${name}`, await refusalMs(spark, query), "ms", 1000);
  }
  record("  peak memory of the process", server.megabytes("VmHWM"), "MB", 1000);
}

/** Sessions that each make a view and a cache, and run queries of their own in both executors, some of which fail. */
async function visit(server: WatchedServer, id: number): Promise<void> {
  await using spark = await server.connect();
  await spark.sql(`CACHE TABLE v AS SELECT id + ${id} AS n FROM range(${id % 20 === 0 ? 30_000 : 10})`);
  for (let i = 0; i < SOAK.queries; i++) {
    if (i === SOAK.queries - 4) await spark.conf.set("spark.emberline.engine", "duckdb");
    const query = spark.sql(
      `SELECT max(hypot(n, ${i}) / ${i % 10}) AS c${id}_${i} FROM v WHERE 'k${id}' RLIKE 'k|${id}x${i}'`,
    );
    await (i % 10 === 0 ? query.collect().catch(() => {}) : query.collect());
  }
}

async function soak(): Promise<void> {
  await using server = await WatchedServer.start();
  let first: { megabytes: number; descriptors: number } | undefined;
  for (let round = 1, started = 0; round <= SOAK.rounds; round++) {
    const client = async () => {
      while (started < round * SOAK.sessions) await visit(server, started++);
    };
    await Promise.all(Array.from({ length: AT_ONCE }, client));
    await sleep(1000);
    first ??= { megabytes: server.megabytes("VmRSS"), descriptors: server.descriptors };
    record(
      `Memory after ${started} sessions and ${started * SOAK.queries} queries`,
      server.megabytes("VmRSS"),
      "MB",
      first.megabytes * 1.25,
    );
    record("  descriptors", server.descriptors, "", first.descriptors);
    record("  temporary files", server.temporaryFiles, "", 2);
  }
}

const PARTS = new Map(Object.entries({ fairness, python, slowReader, spilling, refusals, soak }));
for (const name of process.argv.length > 2 ? process.argv.slice(2) : PARTS.keys()) {
  const part = PARTS.get(name);
  if (!part) throw new Error(`The parts are ${[...PARTS.keys()].join(", ")}.`);
  await part();
}
