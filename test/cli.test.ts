import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { program, python } from "./support/python.js";
import { cli, run, serve } from "./support/server.js";
import { posixTest } from "./support/system.js";

const folder = mkdtempSync(join(tmpdir(), "emberline-test-"));
const emberline = (args, options) => run(process.execPath, [cli, ...args], options);

afterAll(() => rmSync(folder, { recursive: true }));

test("sql prints a table for each statement that has columns", async () => {
  expect(await emberline(["sql", "CREATE TEMP VIEW v AS SELECT hypot(3, 4) AS d; SELECT * FROM v"])).toEqual({
    status: 0,
    stdout: "+---+\n|d  |\n+---+\n|5.0|\n+---+\n",
    stderr: "",
  });
});

test("csv and json tell NULL from empty, and keep every digit", async () => {
  const input = `SELECT 9007199254740993 n, '' e, NULL z, 'a,"b"' s, double('NaN') d, map(1, array(DATE'2024-01-02')) m`;
  const output = async (format) => (await emberline(["sql", "--format", format], { input })).stdout;
  expect(await output("csv")).toBe('n,e,z,s,d,m\n9007199254740993,"",,"a,""b""",NaN,{1 -> [2024-01-02]}\n');
  expect(await output("json")).toBe(
    '{"n":9007199254740993,"e":"","z":null,"s":"a,\\"b\\"","d":"NaN","m":{"1":["2024-01-02"]}}\n',
  );
});

test("a script stops at its first error, which points at the place", async () => {
  const file = join(folder, "script.sql");
  writeFileSync(file, "\uFEFFSELECT 1 / 0 a;\nSELECT nope;\nSELECT 2 b;");
  const { status, stdout, stderr } = await emberline([
    "sql",
    "-f",
    file,
    "-c",
    "spark.sql.ansi.enabled=false",
    "--format",
    "json",
  ]);
  expect([status, stdout]).toEqual([1, '{"a":null}\n']);
  expect(stderr).toMatch(/^\[UNRESOLVED_COLUMN.*\nSELECT nope\n {7}\^{4}\nThe statement starts on line 2 /s);
});

test("SQL may start with a comment, and a plan is printed as text", async () => {
  const { stdout } = await emberline(["sql", "-- a = b\nEXPLAIN SELECT 1"]);
  expect(stdout).toMatch(/^== Physical Plan ==\nProject/);
  expect((await emberline(["sql", "-f", "-", "--format=csv"], { input: "SELECT 1 a" })).stdout).toBe("a\n1\n");
});

test("a script may be UTF-16, and one in a legacy code page is refused", async () => {
  const output = (bytes) => emberline(["sql", "--format", "csv"], { input: bytes });
  expect((await output(Buffer.from("\uFEFFSELECT 'é' e", "utf16le"))).stdout).toBe("e\né\n");
  expect((await output(Buffer.from("SELECT 'é' e", "latin1"))).stderr).toContain("not valid UTF-8");
});

test("a warning about a file goes to standard error", async () => {
  const file = join(folder, "semicolons.csv");
  writeFileSync(file, "a;b;c\n1;2;3\n4;5;6\n");
  const { status, stderr } = await emberline(["sql", `SELECT * FROM csv.\`${file}\``]);
  expect(status).toBe(0);
  expect(stderr).toMatch(/^Warning: .*semicolons\.csv/);
});

test.each([
  [["serve", "--prot", "1"], "unknown flag --prot; see --help"],
  [["serve", "--port", "http"], '--port takes a whole number from 0 to 65535, not "http"'],
  [
    ["serve", "--host", "0.0.0.0"],
    "--host 0.0.0.0 lets other machines connect, so it needs --token or EMBERLINE_TOKEN",
  ],
  [["serve", "--tls-key", "key.pem"], "--tls-cert and --tls-key go together"],
  [["sql", "SELECT", "1"], "put the SQL in quotes, as one argument"],
  [["sql", "job.sql"], "to run a file, write -f job.sql"],
  [["run-away"], 'unknown command "run-away"; see "emberline --help"'],
])("%j fails with one line", async (args, line) => {
  expect(await emberline(args)).toEqual({ status: 2, stdout: "", stderr: `emberline: ${line}\n` });
});

test("a busy port fails with one line", async () => {
  const { port, stop } = await serve();
  const result = await emberline(["serve"], { env: { EMBERLINE_PORT: String(port) } });
  await stop();
  expect(result).toEqual({
    status: 1,
    stdout: "",
    stderr: `emberline: port ${port} is in use; choose another with --port\n`,
  });
});

test("run keeps its command's calls away from a proxy, and the exceptions that were set", async () => {
  const proxy = createServer((socket) => socket.destroy()).listen(0, "127.0.0.1");
  onTestFinished(() => proxy.close());
  await once(proxy, "listening");
  const env = { https_proxy: `http://127.0.0.1:${proxy.address().port}`, no_proxy: "intranet.invalid" };
  const code = `
import os
from pyspark.sql import SparkSession
spark = SparkSession.builder.getOrCreate()
spark.client.set_retry_policies([])
print(spark.range(3).count(), os.environ["no_grpc_proxy"])`;
  const { stdout } = await emberline(["run", "--", python, ...program(code)], { env });
  expect(stdout).toBe("3 intranet.invalid,localhost\n");
});

test("the server loads the engine only for a query that needs it, and from its bytecode too", async () => {
  const spy = join(folder, "chunks.cjs");
  writeFileSync(
    spy,
    `const vm = require("node:vm");
    vm.Script = class extends vm.Script {
      constructor(code, options) {
        super(code, options);
        if (code.includes('require("@duckdb/node-bindings")')) console.log("engine", this.cachedDataRejected);
      }
    };`,
  );
  const code = `
from pyspark.sql import SparkSession
spark = SparkSession.builder.getOrCreate()
print(spark.range(3).count(), flush=True)
print(spark.range(3_000_000).where("id % 3 = 0").count(), flush=True)`;
  const { stdout } = await run(process.execPath, ["-r", spy, cli, "run", "--", python, ...program(code)]);
  expect(stdout).toMatch(/^3\n(engine false\n)+1000000\n$/);
});

test("another version of Node never reads this one's bytecode, which it may accept and crash on", async () => {
  const spy = join(folder, "spy.cjs");
  writeFileSync(
    spy,
    `const vm = require("node:vm");
    if (process.env.POSE_AS) Object.defineProperty(process, "version", { value: process.env.POSE_AS });
    vm.Script = class extends vm.Script {
      constructor(code, options) { super(code, options); console.log(options.cachedData !== undefined); }
    };`,
  );
  const readsCache = async (env) =>
    (await run(process.execPath, ["-r", spy, cli, "-v"], { env })).stdout.split("\n")[0];
  expect(await readsCache({})).toBe("true");
  expect(await readsCache({ POSE_AS: "v20.0.0" })).toBe("false");
});

test.each(["serve", "sql"])("the manual lists every flag of %s", async (name) => {
  const manual = readFileSync(new URL("../docs/command-line.md", import.meta.url), "utf8");
  const flags = (await emberline([name, "--help"])).stdout.match(/--[a-z-]+/g);
  expect(flags.filter((flag) => !manual.includes(flag))).toEqual([]);
});

posixTest("the shell joins lines, completes names, cancels with Ctrl-C and keeps history", async () => {
  const history = join(folder, "history");
  const conversation = [
    ["sql> ", "CREATE TEMP VIEW travellers AS\r"],
    ["...> ", "SELECT 6 * 7 AS n;\r"],
    ["sql> ", "SELECT n FROM trav\t"],
    ["ellers", ";\r"],
    ["|42 |", "help\r"],
    ["SHOW TABLES", "\x1b[A\x1b[A\x1b[A"],
    ["travellers AS SELECT 6 * 7", "\x03"],
    ["sql> ", "SELECT max(id * 2) FROM range(1000000000000000);\r"],
    ["Running for", "\x03"],
    ["Cancelled.", "exit\r"],
  ];
  const args = [
    join(import.meta.dirname, "support/terminal.py"),
    JSON.stringify(conversation),
    process.execPath,
    cli,
    "sql",
  ];
  const { status, stdout } = await run(python, args, { env: { EMBERLINE_HISTORY: history, TERM: "xterm" } });
  expect(status, stdout).toBe(0);
  expect(readFileSync(history, "utf8")).toContain("travellers AS SELECT 6 * 7 AS n;\nSELECT n FROM travellers;\n");
});

posixTest("the shell completes columns and paths, fits tables to the terminal, and has a vertical mode", async () => {
  mkdirSync(join(folder, "journeys"));
  const names = ["kilometres", "a", "b", "c", "d", "e"];
  writeFileSync(
    join(folder, "journeys/2024.json"),
    JSON.stringify(Object.fromEntries(names.map((name) => [name, name[0].repeat(30)]))),
  );
  const conversation = [
    ["sql> ", `CREATE TEMP VIEW trips AS FROM json.\`${folder}/jour\t`],
    ["neys/", "\t"],
    ["2024.json", "`;\r"],
    ["sql> ", "FROM trips;\r"],
    ["cut to fit", ""],
    ["sql> ", ".mode vertical\r"],
    ["sql> ", "FROM trips t SELECT t.kilo\t"],
    ["metres", ";\r"],
    [`kilometres | ${"k".repeat(30)}`, "exit\r"],
  ];
  const args = [
    join(import.meta.dirname, "support/terminal.py"),
    JSON.stringify(conversation),
    process.execPath,
    cli,
    "sql",
  ];
  const env = { EMBERLINE_HISTORY: join(folder, "other-history"), TERM: "xterm", COLUMNS: "50" };
  const { status, stdout } = await run(python, args, { env });
  expect(status, stdout).toBe(0);
  expect(stdout.split("\r\n").filter((line) => line.startsWith("|"))).toEqual([
    "|a             |b             |…  |kilometres    |",
    "|aaaaaaaaaaaaa…|bbbbbbbbbbbbb…|…  |kkkkkkkkkkkkk…|",
  ]);
});

test("--remote runs a script on a server, in the session's time zone, and shows its errors", async () => {
  const { url, stop } = await serve();
  const script = "CREATE TEMP VIEW v AS SELECT timestamp_seconds(0) t; SELECT * FROM v; SELECT nope";
  const flags = ["--remote", url, "-c", "spark.sql.session.timeZone=Asia/Kathmandu", "--format", "csv"];
  const { status, stdout, stderr } = await emberline(["sql", script, ...flags]).finally(stop);
  expect([status, stdout]).toEqual([1, "t\n1970-01-01 05:30:00\n"]);
  expect(stderr).toMatch(/^\[UNRESOLVED_COLUMN.*\nSELECT nope\n {7}\^{4}\n$/s);
});
