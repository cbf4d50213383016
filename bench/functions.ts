// Times every public function for each row, on its own example, and lists the slowest. Give names to time only those.
import { findFunction, publicFunctionNames } from "../src/functions/registry.js";
import { SparkSession } from "../src/index.js";

const ROWS = 100_000;
const LISTED = 60;
/** In nanoseconds. The first run also pays for compiling the function. */
const WORTH_A_SECOND_RUN = 1000;

/** The arguments of the first call of `name`, as ranges of the text. */
function argumentRanges(example: string, name: string): [number, number][] {
  const opening = example.toLowerCase().indexOf(`${name}(`);
  if (opening < 0) return [];
  const ranges: [number, number][] = [];
  let [start, depth] = [opening + name.length + 1, 0];
  for (const { 0: token, index } of example.matchAll(/'(?:[^'\\]|\\.)*'|[(),]/g)) {
    if (index < start) continue;
    if (token === "(") depth++;
    if (depth === 0 && (token === "," || token === ")") && index > start) ranges.push([start, index]);
    if (depth === 0 && token === ",") start = index + 1;
    if (token === ")" && depth-- === 0) break;
  }
  return ranges;
}

/** Ways to run an example on many rows, the most usual first: its input, and the query over that. */
function variantsOf(example: string, name: string): [input: string, query: string][] {
  const [source] = /VALUES .*?\) t\([^)]*\)|range\(\d+\)/s.exec(example.startsWith("SELECT") ? example : "") ?? [];
  if (source) {
    const copies = `range(${ROWS}) copy WHERE copy.id < ${ROWS} / (SELECT count(*) FROM ${source})`;
    return [[`SELECT own.* FROM (SELECT * FROM ${source}) own, ${copies}`, example.replace(source, "input t")]];
  }
  const operand = /'(?:[^'\\]|\\.)*'|\b\d[\d.]*\w?/.exec(example);
  const ranges = argumentRanges(example, name);
  if (ranges.length === 0 && operand) ranges.push([operand.index, operand.index + operand[0].length]);
  const withColumn = ranges.map(([start, end]): [string, string] => [
    // Some rows are NULL, or the engine would know the column for a constant.
    `SELECT CASE WHEN id % 1000 > 0 THEN ${example.slice(start, end)} END AS value FROM range(${ROWS})`,
    `SELECT ${example.slice(0, start)} value ${example.slice(end)} FROM input`,
  ]);
  return [...withColumn, [`SELECT id FROM range(${ROWS})`, `SELECT ${example} FROM input`]];
}

const spark = await SparkSession.local();
await spark.conf.set("spark.emberline.engine", "duckdb");
await spark.conf.set("spark.sql.timeType.enabled", "true");

/** Processor time of all threads, so that a busy machine changes it little. */
async function nanosecondsPerRow(input: string, query: string): Promise<number> {
  try {
    await spark.sql(`CACHE TABLE input AS ${input}`);
    const run = async () => {
      await spark.sql("DROP VIEW IF EXISTS output");
      const start = process.cpuUsage();
      await spark.sql(`CACHE TABLE output AS ${query}`);
      const { user, system } = process.cpuUsage(start);
      return (1000 * (user + system)) / ROWS;
    };
    const first = await run();
    return first > WORTH_A_SECOND_RUN ? Math.min(first, await run()) : first;
  } finally {
    for (const view of ["output", "input"]) await spark.sql(`DROP VIEW IF EXISTS ${view}`);
  }
}

const asked = process.argv.slice(2);
const timed: { name: string; nanoseconds: number }[] = [];
const untimed: string[] = [];
for (const definition of new Set((asked.length > 0 ? asked : publicFunctionNames()).map(findFunction))) {
  if (!definition) continue;
  const { name, example } = definition;
  let nanoseconds: number | undefined;
  for (const variant of example ? variantsOf(example[0], name) : [])
    nanoseconds ??= await nanosecondsPerRow(...variant).catch(() => undefined);
  if (nanoseconds === undefined) untimed.push(name);
  else timed.push({ name, nanoseconds });
}
await spark.stop();

timed.sort((a, b) => b.nanoseconds - a.nanoseconds);
console.log("| Function | Processor time for a row (ns) |\n|---|--:|");
for (const { name, nanoseconds } of timed.slice(0, LISTED)) console.log(`| ${name} | ${nanoseconds.toFixed(0)} |`);
console.log(`\nThe median of ${timed.length} functions is ${timed[timed.length >> 1].nanoseconds.toFixed(0)} ns.`);
if (untimed.length > 0) console.log(`The examples of these could not be run on many rows: ${untimed.join(", ")}.`);
