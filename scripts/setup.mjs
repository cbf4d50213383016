// Makes a checkout ready to run, doing only what is out of date.
// --python adds the tests' PySpark client; --spark adds real Spark, Delta, Sail and Spark's test files, which need Java and Maven;
// --iceberg adds the Spark that Iceberg runs on, Iceberg, its REST server and pyiceberg, which need them too.
import { execFileSync } from "node:child_process";
import { existsSync, lstatSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { pythonIn, systemPython } from "./python-tools.mjs";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

/**
 * @param {string} command
 * @param {string[]} args
 */
function run(command, ...args) {
  // On Windows these two are batch files.
  const shell = process.platform === "win32" && ["npm", "mvn"].includes(command);
  execFileSync(command, args, { stdio: ["ignore", 2, 2], shell });
}

/**
 * @param {string} product
 * @param {string[]} sources files and folders
 */
function isStale(product, ...sources) {
  if (!existsSync(product)) return true;
  const files = sources.flatMap((source) =>
    statSync(source).isDirectory()
      ? readdirSync(source, { recursive: true, encoding: "utf8" }).map((name) => `${source}/${name}`)
      : [source],
  );
  return files.some((file) => !file.includes("__pycache__") && statSync(file).mtimeMs > statSync(product).mtimeMs);
}

/**
 * @param {string} folder
 * @param {string} requirements
 * @param {string[]} alone requirements files whose packages are installed without their dependencies
 */
function installPython(folder, requirements, ...alone) {
  if (!isStale(`${folder}/installed`, requirements, ...alone)) return;
  run(systemPython, "-m", "venv", folder);
  const install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check"];
  run(pythonIn(folder), ...install, "-r", requirements);
  for (const file of alone) run(pythonIn(folder), ...install, "--no-deps", "-r", file);
  writeFileSync(`${folder}/installed`, "");
}

/**
 * @param {string} module
 * @param {string} version
 * @param {string} folder
 */
function installTestFiles(module, version, folder) {
  if (existsSync(`${folder}/installed`)) return;
  const artifact = `org.apache.spark:${module}:${version}:jar:tests`;
  run("mvn", "--quiet", "--batch-mode", "dependency:copy", `-Dartifact=${artifact}`, "-DoutputDirectory=.cache");
  run(pythonIn(".cache/peers"), "-m", "zipfile", "--extract", `.cache/${module}-${version}-tests.jar`, folder);
  writeFileSync(`${folder}/installed`, "");
}

/**
 * @param {string} list a JSON file in conformance/upstream/
 * @param {string} folder
 */
function installJars(list, folder) {
  const { jars } = JSON.parse(readFileSync(`conformance/upstream/${list}`, "utf8"));
  for (const artifact of jars) {
    const [, name, version] = artifact.split(":");
    if (existsSync(`${folder}/${name}-${version}.jar`)) continue;
    run("mvn", "--quiet", "--batch-mode", "dependency:copy", `-Dartifact=${artifact}`, `-DoutputDirectory=${folder}`);
  }
}

// A linked node_modules belongs to another checkout, and `npm ci` would empty it.
const isLinked = lstatSync("node_modules", { throwIfNoEntry: false })?.isSymbolicLink();
if (!isLinked && isStale("node_modules/.package-lock.json", "package-lock.json")) run("npm", "ci", "--ignore-scripts");
if (
  !process.argv.includes("--no-build") &&
  isStale(
    "dist/emberline.cjs",
    "src",
    "simd",
    "gen",
    "scripts",
    "python/emberline",
    "python/startup",
    "package-lock.json",
  )
)
  run(process.execPath, "scripts/build.mjs");

if (process.argv.includes("--python")) installPython(".venv", "requirements-dev.txt", "requirements-no-deps.txt");
if (process.argv.includes("--spark")) {
  installPython(".cache/peers", "conformance/upstream/requirements.txt");
  installTestFiles("spark-sql_2.13", "4.2.1", ".cache/spark-tests");
  installTestFiles("spark-avro_2.13", "4.1.1", ".cache/spark-avro-tests");
  installJars("lake.json", ".cache/jars");
}
if (process.argv.includes("--iceberg")) {
  installPython(".cache/iceberg", "conformance/upstream/requirements-iceberg.txt");
  installJars("iceberg.json", ".cache/iceberg-jars");
  const pom = "test/iceberg/rest-server/pom.xml";
  if (isStale(".cache/iceberg-rest/installed", pom)) {
    const output = `-DoutputDirectory=${process.cwd()}/.cache/iceberg-rest`;
    run("mvn", "--quiet", "--batch-mode", "--file", pom, "dependency:copy-dependencies", output);
    writeFileSync(".cache/iceberg-rest/installed", "");
  }
}
