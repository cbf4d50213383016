import { mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { messageOf } from "../../storage/errors.js";
import { discardPath } from "../../storage/local/busy-files.js";
import { slashed } from "../../storage/paths.js";
import { Flags } from "../flags.js";
import { connectLocally } from "../local-connection.js";
import { RUNTIME_FLAGS, runtimeOptions } from "../runtime-flags.js";
import { emberline, outputOf } from "./programs.js";

interface Check {
  readonly name: string;
  /** Checks whose failure would make this one fail too. */
  readonly needs?: readonly string[];
  /** Throws an error that says what is wrong, and what to do. */
  run(python: string): unknown;
}

const IMPORTS = `
import sys
from importlib import import_module, metadata
if sys.version_info < (3, 10):
    sys.exit("This is Python %d.%d, and Emberline needs 3.10 or later." % sys.version_info[:2])
rivals = {each.metadata["Name"] for each in metadata.distributions()} & {"pyspark", "pyspark-client", "databricks-connect"}
if len(rivals) > 1:
    sys.exit(" and ".join(sorted(rivals)) + " overwrite each other's files. Uninstall them all, then install one.")
for module, package in [("pyspark", "pyspark-client"), ("pandas", "pandas"), ("pyarrow", "pyarrow"), ("grpc", "grpcio"), ("grpc_status", "grpcio-status")]:
    try:
        import_module(module)
    except Exception as error:
        sys.exit("%s cannot be imported (%s). Run: %s -m pip install %s" % (module, error, sys.executable, package))
`;

const FUNCTION = `
from pyspark.sql import SparkSession, functions as F
spark = SparkSession.builder.getOrCreate()
print(spark.range(21, 22).select(F.udf(lambda n: 2 * n, "long")("id")).first()[0])
spark.stop()
`;

export const CHECKS: readonly Check[] = [
  {
    name: "settings",
    // The warehouse is left alone, since a server may be using it.
    run: () => connectLocally({ ...runtimeOptions(new Flags(RUNTIME_FLAGS, [])), warehouse: undefined }).close(),
  },
  {
    name: "temporary folder",
    run: () => advising("Set TMPDIR, or TEMP on Windows, to a folder that you can write to.", () => inFolder(() => {})),
  },
  {
    name: "a query in DuckDB",
    run: () =>
      advising("Install Emberline again on this machine, since each system and processor has its own DuckDB.", () =>
        expectAnswer(query("SELECT sum(hypot(3, id - id + 4)) FROM range(300000)"), "1500000.0"),
      ),
  },
  {
    name: "writing and reading files",
    needs: ["temporary folder", "a query in DuckDB"],
    run: () =>
      inFolder((folder) => {
        const location = slashed(join(folder, "table")).replace(/['\\]/g, "\\$&");
        const create = `CREATE TABLE t USING parquet LOCATION '${location}' AS SELECT * FROM range(10)`;
        expectAnswer(query(`${create}; SELECT sum(id) FROM t`), "45");
      }),
  },
  { name: "PySpark", run: (python) => outputOf(python, ["-c", IMPORTS]) },
  {
    name: "a Python function",
    needs: ["temporary folder", "PySpark"],
    run: (python) =>
      inFolder((folder) => {
        writeFileSync(join(folder, "check.py"), FUNCTION);
        expectAnswer(emberline("run", `--python=${python}`, "--", python, join(folder, "check.py")), "42");
      }),
  },
];

function query(statements: string): string {
  return emberline("sql", "--format=csv", "--conf=spark.emberline.engine=duckdb", statements);
}

function expectAnswer(output: string, expected: string): void {
  const answer = output.split("\n").at(-1);
  if (answer !== expected) throw new Error(`The answer should be ${expected}, but is ${answer}.`);
}

function inFolder(work: (folder: string) => void): void {
  const folder = mkdtempSync(join(tmpdir(), "emberline-doctor-"));
  try {
    work(folder);
  } finally {
    discardPath(folder);
  }
}

function advising(advice: string, work: () => void): void {
  try {
    work();
  } catch (error) {
    throw new Error(`${messageOf(error)}\n${advice}`);
  }
}
