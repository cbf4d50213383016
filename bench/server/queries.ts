// Queries that strain a server. test/load.test.ts checks what becomes of them, and main.ts measures it.

import { linkSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const ENDLESS = "range(1000000000000000)";
const BACKTRACKS = `'${"a".repeat(60)}!'`;

/** Rows that the engine scans on all its threads, as it does not a range. */
export const STORED = "CACHE TABLE stored AS SELECT id FROM range(500000)";

/** Few rows, each of them large. */
export const LARGE = "CACHE TABLE large AS SELECT repeat('a', 900000 + int(id)) s FROM range(10)";

const listOf = (length: number, item: (index: number) => string) => Array.from({ length }, (_, i) => item(i)).join();

/** None of these ends within minutes. */
export const RUNAWAYS = {
  "an aggregate in the engine": `SELECT max(id * 2) FROM ${ENDLESS}`,
  "a filter that passes no row": `SELECT id FROM ${ENDLESS} WHERE id % 7 > 8`,
  "a kernel": `SELECT max(hypot(id, 3)) FROM ${ENDLESS}`,
  "slow kernels on several threads": `SELECT max(from_json(to_json(struct(a.id, b.id AS b)), 'id INT').id) FROM stored a, stored b`,
  "a regular expression": `SELECT concat(${BACKTRACKS}, id) RLIKE '^(a+)+\\\\1$' FROM range(1)`,
  "a constant regular expression": `SELECT ${BACKTRACKS} RLIKE '^(a+)+\\\\1$'`,
  "nested lambdas": `SELECT exists(s, a -> exists(s, b -> exists(s, c -> a + b + c < 0))) FROM (SELECT sequence(1, 100000) s)`,
  "a large array in each row": `SELECT max(size(sequence(id, id + 1000000))) FROM ${ENDLESS}`,
  "a slow function": `SELECT max(levenshtein(repeat('a', 900000 + id), repeat('b', 900000))) FROM range(100000)`,
  "an ordinary function on large values": "SELECT max(substring_index(s, left(s, 450000) || 'b', -1)) FROM large",
  "an aggregate that the engine lacks": "SELECT histogram_numeric(int(id * 7919 % 1000003), 200000) FROM range(600000)",
  "such an aggregate of few rows": "SELECT histogram_numeric(id * 7919 % 1000003, 90000) FROM range(190000)",
  "a path that searches a document within itself": `SELECT xpath_int('<r>${"<a/>".repeat(400)}</r>', 'count(//*[count(//*[count(//*[count(//*) > 0]) > 0]) > 0])')`,
};

/** A folder of 500 JSON documents of 21 MB, which are all one file, and the statements that go through them. */
export function largeDocuments() {
  const folder = mkdtempSync(join(tmpdir(), "emberline-documents-"));
  const records = listOf(400_000, (i) => `\n{"id": ${i}, "name": "n${i}", "tags": [1, ${i % 1000}]}`);
  writeFileSync(join(folder, "0.json"), `[${records}]`);
  for (let i = 1; i < 500; i++) linkSync(join(folder, "0.json"), join(folder, `${i}.json`));
  const view = (schema: string) =>
    `CREATE OR REPLACE TEMP VIEW documents ${schema} USING json OPTIONS (path r'${folder}', multiLine true)`;
  return {
    view: view("(id BIGINT, name STRING, tags ARRAY<INT>)"),
    runaways: {
      "inferring the schema of large JSON documents": view(""),
      "reading large JSON documents": "SELECT max(id), max(name), max(tags) FROM documents",
    },
    [Symbol.dispose]: () => rmSync(folder, { recursive: true }),
  };
}

/** These end, but only after seconds of work in JavaScript. */
export const HEAVY = {
  "a percentile of 5 million rows": "SELECT percentile_approx(id * 7919 % 1000003, 0.5) FROM range(5000000)",
  "a sorted set of 2 million values": "SELECT size(array_sort(collect_set(id))) FROM range(2000000)",
  "a percentile over a window": `SELECT max(p) FROM (
    SELECT percentile_approx(id, 0.5) OVER (ORDER BY id ROWS 1000 PRECEDING) p FROM range(5000))`,
  "planning 20,000 columns": `SELECT ${listOf(20_000, (i) => `id + ${i} c${i}`)} FROM range(1)`,
};

/** Each holds all its rows at once, and answers with their number. */
export const LARGER_THAN_MEMORY = {
  Join: (rows: number) => `SELECT count(*) n FROM range(${rows}) a JOIN range(${rows}) b ON a.id * 3 = b.id * 3`,
  Sort: (rows: number) =>
    `SELECT max(r) n FROM (SELECT row_number() OVER (ORDER BY id * 7919 % 1000003, id) r FROM range(${rows}))`,
  Aggregate: (rows: number) => `SELECT sum(c) n FROM (SELECT count(*) c FROM range(${rows}) GROUP BY id * 3)`,
};

/** Each is past a limit. */
export const OVERSIZED = {
  "long SQL": `SELECT 1${" ".repeat(17 << 20)}`,
  "deep parentheses": `SELECT ${"(".repeat(100_000)}1${")".repeat(100_000)}`,
  "a long chain of operators": `SELECT 1${" + 1".repeat(100_000)}`,
  "a plan too deep for the engine": `FROM range(300000) ${"|> LIMIT 400000 ".repeat(9000)}`,
  "a deep type": `SELECT CAST(NULL AS ${"ARRAY<".repeat(100_000)}INT${">".repeat(100_000)})`,
  "an expression that doubles": `SELECT ${"(".repeat(40)}id > 1${" BETWEEN false AND true)".repeat(40)} FROM range(1)`,
  "a type that doubles": `SELECT 1 a0, ${listOf(40, (i) => `struct(a${i} x, a${i} y) a${i + 1}`)}`,
  "columns that double": `FROM range(1) ${"|> SELECT *, * ".repeat(40)}`,
  "a huge pivot": `FROM range(1) PIVOT (${listOf(100, (i) => `max(id) a${i}`)} FOR id IN (${listOf(5000, String)}))`,
  "a file pattern that doubles": `FROM csv.\`${"{a,b}".repeat(40)}\``,
  "a huge LIKE pattern": `SELECT 'a' LIKE '%${"_".repeat(200_000)}'`,
  "a runaway constant in analysis": `VALUES (${BACKTRACKS} RLIKE '^(a+)+\\\\1$')`,
  "an array of huge arrays": "SELECT array_repeat(array_repeat(id, 100000), 100000) FROM range(1)",
  "a huge string": "SELECT repeat('x', 2000000000)",
  "a huge padding": "SELECT lpad('x', 2000000000 + int(id), 'y') FROM range(300000)",
  "a huge array": "SELECT sequence(1, 2000000000)",
  "a huge array in each row": "SELECT array_repeat(id, 2000000000) FROM range(300000)",
};

/** Interrupts a Python function that never returns. Prints the milliseconds for another client's answer, and for its end. */
export const RUNAWAY_PYTHON = `
import socket, threading, time
other = SparkSession.builder.create()
other.range(300000).count()
listener = socket.create_server(("127.0.0.1", 0))
listener.settimeout(30)
def spin(_, address=listener.getsockname()):
    with socket.create_connection(address):
        while True: pass
errors = []
query = threading.Thread(target=lambda: errors.append(fails(spark.range(1).select(F.udf(spin)("id")).collect)))
query.start()
lifeline, _ = listener.accept()
start = time.monotonic()
assert other.range(300000).count() == 300000
answered = time.monotonic()
spark.interruptAll()
query.join()
fails(lambda: lifeline.recv(1))  # It waits until the process has ended.
assert errors[0].getCondition() == "OPERATION_CANCELED", errors
print((answered - start) * 1000, (time.monotonic() - answered) * 1000)`;
