// Reads a large CSV file with a given schema, through `emberline sql` and with bare DuckDB.
// Usage: npm run bench:csv -- [megabytes]. It fails past 1.5 times DuckDB's time or 1 GB of memory.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const BYTES_PER_ROW = 82;
const RUNS = 9;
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

function median(figures: readonly number[]): number {
  return figures.toSorted((a, b) => a - b)[figures.length >> 1];
}

function describe(name: string, runs: readonly Cost[]): string {
  const seconds = median(runs.map((run) => run.seconds)).toFixed(2);
  const cpuSeconds = median(runs.map((run) => run.cpuSeconds)).toFixed(2);
  return `${name.padEnd(10)} ${seconds} s  ${cpuSeconds} s of CPU  ${peakOf(runs).toFixed(0)} MB`;
}

function peakOf(runs: readonly Cost[]): number {
  return Math.max(...runs.map((run) => run.megabytes));
}

const onDuckDb = (sql: string) => ["--input-type=module", "--eval", bareDuckDb, sql];
const folder = mkdtempSync(join(tmpdir(), "emberline-bench-"));
const path = join(folder, "items.csv");
try {
  const rowCount = Math.round((Number(process.argv[2] ?? 1024) * 2 ** 20) / BYTES_PER_ROW);
  const rows = `SELECT i, i % 500, (i % 99991 / 100)::DECIMAL(10,2), i % 7919 / 8, DATE '2020-01-01' + (i % 1500)::INT,
    TIMESTAMP '2020-01-01' + to_seconds(i), if(i % 10 = 0, 'boxed, item ', 'ordinary item ') || i FROM range(${rowCount}) t(i)`;
  measure(onDuckDb(`COPY (${rows}) TO '${path}' (HEADER false)`));
  console.log(`${(statSync(path).size / 2 ** 20).toFixed(0)} MB, ${rowCount} rows, median of ${RUNS}`);

  const columns = Object.entries(COLUMNS);
  const types = columns.map(([name, type]) => `${name}: '${type}'`);
  const bareView = `CREATE VIEW items AS FROM read_csv('${path}', auto_detect = false, header = false, columns = {${types}})`;
  const view = `CREATE TEMPORARY VIEW items (${columns.map((column) => column.join(" "))}) USING csv OPTIONS (path '${path}')`;
  // A shared machine's speed drifts, so each run is compared with the one just before it.
  const [bare, ours]: Cost[][] = [[], []];
  for (let run = 0; run < RUNS; run++) {
    bare.push(measure(onDuckDb(`${bareView}; ${QUERY}`)));
    ours.push(measure(["dist/emberline.cjs", "sql", `${view}; ${QUERY}`]));
  }
  const ratios = ours.map((run, i) => run.seconds / bare[i].seconds);
  const [least, middle, most] = [Math.min(...ratios), median(ratios), Math.max(...ratios)].map((n) => n.toFixed(2));
  console.log(`${describe("DuckDB", bare)}\n${describe("Emberline", ours)}`);
  console.log(`${middle} times DuckDB's time; single runs gave ${least} to ${most}`);
  process.exitCode = median(ratios) <= 1.5 && peakOf(ours) < 1024 ? 0 : 1;
} finally {
  rmSync(folder, { recursive: true });
}
