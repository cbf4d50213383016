// Reads a large CSV file with a given schema, through `emberline sql` and with bare DuckDB.
// Usage: npm run bench:csv -- [megabytes]. It fails past 1.5 times DuckDB's time or 1 GB of memory.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const BYTES_PER_ROW = 82;
const RUNS = 5;
const COLUMNS = {
  id: "BIGINT",
  quantity: "INT",
  price: "DECIMAL(10,2)",
  weight: "DOUBLE",
  day: "DATE",
  seen: "TIMESTAMP",
  note: "STRING",
};
const QUERY =
  "SELECT count(*), sum(id), sum(quantity), sum(price), max(weight), max(day), max(seen), max(note) FROM items";

const root = fileURLToPath(new URL("..", import.meta.url));
const reportMemory =
  'data:text/javascript,process.on("exit", () => console.error("usage", JSON.stringify(process.resourceUsage())))';
const bareDuckDb = `import duckdb from "@duckdb/node-bindings";
  await duckdb.query(await duckdb.connect(await duckdb.open(":memory:")), process.argv[1]);`;

interface Cost {
  readonly seconds: number;
  readonly cpuSeconds: number;
  readonly megabytes: number;
}

/** Each run is a process of its own, so its start counts and its peak memory is its own. */
function measure(args: readonly string[]): Cost {
  const start = performance.now();
  const { status, stderr } = spawnSync(process.execPath, ["--import", reportMemory, ...args], {
    cwd: root,
    encoding: "utf8",
  });
  if (status !== 0) throw new Error(stderr);
  const seconds = (performance.now() - start) / 1000;
  // Threads report too, and the process last.
  const usage: NodeJS.ResourceUsage = JSON.parse(stderr.split("usage ").at(-1) ?? "");
  return { seconds, cpuSeconds: (usage.userCPUTime + usage.systemCPUTime) / 1e6, megabytes: usage.maxRSS / 1024 };
}

function best(name: string, runs: readonly Cost[]): Cost {
  const seconds = Math.min(...runs.map((run) => run.seconds));
  const cpuSeconds = Math.min(...runs.map((run) => run.cpuSeconds));
  const megabytes = Math.max(...runs.map((run) => run.megabytes));
  console.log(
    `${name.padEnd(10)} ${seconds.toFixed(2)} s  ${cpuSeconds.toFixed(2)} s of CPU  ${megabytes.toFixed(0)} MB`,
  );
  return { seconds, cpuSeconds, megabytes };
}

const onDuckDb = (sql: string) => ["--input-type=module", "--eval", bareDuckDb, sql];
const folder = mkdtempSync(join(tmpdir(), "emberline-bench-"));
const path = join(folder, "items.csv");
try {
  const rowCount = Math.round((Number(process.argv[2] ?? 1024) * 2 ** 20) / BYTES_PER_ROW);
  const rows = `SELECT i, i % 500, (i % 99991 / 100)::DECIMAL(10,2), i % 7919 / 8, DATE '2020-01-01' + (i % 1500)::INT,
    TIMESTAMP '2020-01-01' + to_seconds(i), if(i % 10 = 0, 'boxed, item ', 'ordinary item ') || i FROM range(${rowCount}) t(i)`;
  measure(onDuckDb(`COPY (${rows}) TO '${path}' (HEADER false)`));
  console.log(`${(statSync(path).size / 2 ** 20).toFixed(0)} MB, ${rowCount} rows, best of ${RUNS}`);

  const columns = Object.entries(COLUMNS);
  const types = columns.map(([name, type]) => `${name}: '${type}'`);
  const bareView = `CREATE VIEW items AS FROM read_csv('${path}', auto_detect = false, header = false, columns = {${types}})`;
  const view = `CREATE TEMPORARY VIEW items (${columns.map((column) => column.join(" "))}) USING csv OPTIONS (path '${path}')`;
  // They take turns, since a shared machine's speed drifts.
  const turns = Array.from({ length: RUNS }, () => ({
    bare: measure(onDuckDb(`${bareView}; ${QUERY}`)),
    ours: measure(["dist/emberline.cjs", "sql", `${view}; ${QUERY}`]),
  }));
  const bare = best(
    "DuckDB",
    turns.map((turn) => turn.bare),
  );
  const ours = best(
    "Emberline",
    turns.map((turn) => turn.ours),
  );
  console.log(
    `${(ours.seconds / bare.seconds).toFixed(2)} times DuckDB's time, ${(ours.cpuSeconds / bare.cpuSeconds).toFixed(2)} times its CPU`,
  );
  process.exitCode = ours.seconds <= bare.seconds * 1.5 && ours.megabytes < 1024 ? 0 : 1;
} finally {
  rmSync(folder, { recursive: true });
}
