// Builds the wheel, installs it in a clean environment for each PySpark, and tests it with no Java and no Node on the PATH.
import { spawn } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), "emberline-wheel-"));
const python = process.env.PYTHON ?? "python3";
const uv = join(scratch, "tools/bin/uv");

const SUITES = [
  ["examples/pytest", "--emberline"],
  ["python/classic_tests", "--emberline"],
];
const DELTA = ["python/delta_tests", "--emberline"];
const ENVIRONMENTS = [
  // With NumPy 2, this version's own assertDataFrameEqual fails on import. Newer PyArrow needs NumPy 2.
  {
    name: "3.5",
    pyspark: "pyspark==3.5.*",
    packages: ["pandas<3", "numpy<2", "pyarrow<21", "pytest-spark", "delta-spark==3.3.*"],
    suites: [...SUITES, DELTA],
  },
  {
    name: "4.2",
    pyspark: "pyspark-client==4.2.*",
    packages: ["pandas<3", "pytest-xdist", "psutil", "importlib_metadata"],
    // It asks for the whole of PySpark.
    withoutDependencies: "delta-spark==4.4.*",
    suites: [...SUITES, DELTA, ["python/tests"]],
  },
  // Later versions of dbt download a parser from outside PyPI.
  {
    name: "recipes",
    pyspark: "pyspark-client==4.2.*",
    packages: ["pandas<3", "dbt-core==1.10.*", "dbt-spark==1.9.*"],
    suites: [["python/recipe_tests/test_recipes.py"], ["python/recipe_tests/test_dbt.py"]],
  },
  // The client alone has no RDDs and no templates of errors.
  { name: "4.2-full", pyspark: "pyspark==4.2.*", packages: ["pandas<3", "zstandard"], suites: SUITES },
  // PySpark imports IPython where it can, which would slow every other suite. SQLMesh brings it too.
  {
    name: "notebook",
    pyspark: "pyspark-client==4.2.*",
    packages: ["pandas<3", "ipykernel", "sqlmesh==0.236.*"],
    suites: [["python/recipe_tests/test_notebook.py"], ["python/recipe_tests/test_sqlmesh.py"]],
  },
  { name: "4.3", pyspark: "pyspark-client==4.3.*", packages: [], suites: SUITES },
];

/**
 * Gives the command's output, which is also the message if it fails.
 * @param {string} command
 * @param {string[]} args
 * @returns {Promise<string>}
 */
function run(command, args, env = process.env) {
  const child = spawn(command, args, { cwd: root, env, stdio: ["ignore", "pipe", "pipe"] });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (output += text));
  return new Promise((resolve, reject) => {
    child.on("error", reject);
    child.on("close", (status) =>
      status === 0 ? resolve(output) : reject(new Error(`${command} ${args.join(" ")}\n${output}`)),
    );
  });
}

/** uv makes the environments, since it unpacks each package once for all of them. */
async function buildWheel() {
  await run(python, ["-m", "pip", "install", "--quiet", "--target", join(scratch, "tools"), "uv"]);
  const folder = join(scratch, "wheel");
  await run(uv, ["build", "--python", python, "--wheel", "--no-create-gitignore", "--out-dir", folder, "python"]);
  return join(folder, readdirSync(folder)[0]);
}

/**
 * Gives the number of tests that passed.
 * @param {(typeof ENVIRONMENTS)[number]} environment
 * @param {Promise<string>} building
 */
async function test({ name, pyspark, packages, withoutDependencies, suites }, building) {
  // PySpark comes as source, so pip builds it and keeps the result for the other tests that install it.
  const folder = join(scratch, `pyspark-${name}`);
  const fetching = run(python, ["-m", "pip", "wheel", "--quiet", "--no-deps", "--wheel-dir", folder, pyspark]);
  const [wheel] = await Promise.all([building, fetching]);
  const [bin, client] = [join(scratch, name, "bin"), join(folder, readdirSync(folder)[0])];
  await run(uv, ["venv", "--python", python, join(scratch, name)]);
  await run(uv, ["pip", "install", "--python", join(bin, "python"), wheel, client, "pytest", ...packages]);
  if (withoutDependencies)
    await run(uv, ["pip", "install", "--python", join(bin, "python"), "--no-deps", withoutDependencies]);
  let passed = 0;
  for (const suite of suites) {
    const flags = ["-q", "--tb=short", "--disable-warnings", "-p", "no:cacheprovider"];
    const output = await run(join(bin, "pytest"), [...flags, ...suite], { PATH: bin, HOME: scratch });
    const summary = output.trim().split("\n").at(-1) ?? "";
    console.log(`PySpark ${name}, ${suite[0]}: ${summary}`);
    passed += Number(/(\d+) passed/.exec(summary)?.[1]);
  }
  return passed;
}

const building = buildWheel();
const outcomes = await Promise.allSettled(ENVIRONMENTS.map((environment) => test(environment, building)));
rmSync(scratch, { recursive: true, force: true });
const failures = new Set(
  outcomes.flatMap((outcome) => (outcome.status === "rejected" ? [outcome.reason.message] : [])),
);
for (const message of failures) console.error(message);
const passed = outcomes.reduce((sum, outcome) => sum + (outcome.status === "fulfilled" ? outcome.value : 0), 0);
console.log(`${passed} passed, ${failures.size} failed`);
process.exitCode = failures.size > 0 ? 1 : 0;
