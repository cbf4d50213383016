import { availableParallelism, release, tmpdir, totalmem, type } from "node:os";
import manifest from "../../../package.json" with { type: "json" };
import { SPARK_VERSION } from "../../types/settings.js";
import { COMMAND, outputOf } from "./programs.js";

export type Fact = readonly [name: string, value: string];

export function machineFacts(): Fact[] {
  const glibc = /"glibcVersionRuntime":"(.+?)"/.exec(JSON.stringify(process.report.getReport()))?.[1];
  return [
    ["Emberline", `${manifest.version}, for Spark ${SPARK_VERSION}, at ${COMMAND}`],
    ["DuckDB", manifest.dependencies["@duckdb/node-bindings"]],
    ["Node", `${process.versions.node} at ${process.execPath}`],
    ["System", `${type()} ${release()} on ${process.arch}${glibc ? `, glibc ${glibc}` : ""}`],
    ["Machine", `${availableParallelism()} cores, ${(totalmem() / 2 ** 30).toFixed(1)} GiB`],
    ["Time zone", new Intl.DateTimeFormat().resolvedOptions().timeZone ?? "unknown"],
    ["Working folder", process.cwd()],
    ["Temporary folder", tmpdir()],
  ];
}

const PACKAGES = "emberline pyspark pyspark-client databricks-connect delta-spark pandas pyarrow numpy grpcio protobuf";
const VERSIONS = `
import json, platform, sys
from importlib import metadata
facts = [["Python", "%s on %s at %s" % (platform.python_version(), platform.machine(), sys.executable)]]
for name in sys.argv[1:]:
    try:
        facts.append([name, metadata.version(name)])
    except metadata.PackageNotFoundError:
        pass
print(json.dumps(facts))
`;

export function pythonFacts(python: string): Fact[] {
  try {
    return JSON.parse(outputOf(python, ["-c", VERSIONS, ...PACKAGES.split(" ")]));
  } catch {
    // The check of Python says why.
    return [["Python", `unknown, at ${python}`]];
  }
}

const RELEVANT = /^(EMBERLINE_|SPARK_|PYSPARK_|AWS_|(PYTHONPATH|NODE_OPTIONS|MASTER|TZ|(HTTPS?|NO|GRPC)_PROXY)$)/i;
/** Any other could hold a secret, and is only said to be set. */
const HARMLESS =
  /^(EMBERLINE_(WAREHOUSE|MEMORY_LIMIT|MOUNT|HOST|PORT|PYTHON|LOG_LEVEL)|SPARK_(HOME|CONF_DIR|CONNECT_MODE_ENABLED)|PYSPARK_(DRIVER_)?PYTHON|AWS_REGION|PYTHONPATH|MASTER|TZ|NO_PROXY)$/i;

export function variableFacts(environment: NodeJS.ProcessEnv): Fact[] {
  return Object.keys(environment)
    .filter((name) => RELEVANT.test(name))
    .sort()
    .map((name) => [name, withoutSecrets(name, environment[name] ?? "")]);
}

function withoutSecrets(name: string, value: string): string {
  if (HARMLESS.test(name)) return value;
  if (name === "EMBERLINE_CONF") return `sets ${value.match(/(?<=^|;)spark\.[\w.-]+(?==)/g)?.join(", ") ?? "nothing"}`;
  return /^sc:\/\/[\w.-]+(:\d+)?(?=\/|$)/.exec(value)?.[0] ?? "(set)";
}
