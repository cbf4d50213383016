// Runs one program with each client that we support, installing them under .cache/ first. Arguments pick clients by name.
import { execFileSync } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { python } from "../support/python.js";
import { run, serve } from "../support/server.js";

const here = fileURLToPath(new URL(".", import.meta.url));
const cache = fileURLToPath(new URL("../../.cache/clients", import.meta.url));
const timeout = 300_000;

function install(name, command) {
  const folder = `${cache}/${name}`;
  if (!existsSync(`${folder}/installed`)) {
    const [program, ...args] = command(folder);
    execFileSync(program, args, { stdio: "inherit" });
    writeFileSync(`${folder}/installed`, "");
  }
  return folder;
}

/** Each PySpark goes in a folder of its own, and all share the libraries of the tests' environment. */
const pyspark =
  (...packages) =>
  (name, env) => {
    const pip = [
      python,
      "-m",
      "pip",
      "install",
      "--quiet",
      "--disable-pip-version-check",
      "--no-deps",
      "--no-compile",
      "--upgrade",
    ];
    const PYTHONPATH = install(name, (folder) => [...pip, "--target", folder, ...packages]);
    return run(python, [`${here}program.py`], { env: { ...env, PYTHONPATH }, timeout });
  };

function jvm(name, env) {
  const maven = ["mvn", "--quiet", "--batch-mode", "--file", `${here}pom.xml`, "dependency:copy-dependencies"];
  const jars = install(name, (folder) => [...maven, `-DoutputDirectory=${folder}`]);
  const options = ["-XX:TieredStopAtLevel=1", "--add-opens=java.base/java.nio=ALL-UNNAMED"];
  return run("java", [...options, "--class-path", `${jars}/*`, `${here}Program.java`], { env, timeout });
}

function go(_name, env) {
  // Optimising the client's libraries would only make them slower to compile.
  return run("go", ["-C", `${here}go`, "run", "-gcflags=all=-N -l -dwarf=false", "."], { env, timeout });
}

const CLIENTS = {
  // 3.5 has no client-only package, and imports distutils, which setuptools supplies.
  3.5: pyspark("pyspark==3.5.*", "py4j", "setuptools"),
  "4.0": pyspark("pyspark-client==4.0.*"),
  4.1: pyspark("pyspark-client==4.1.*"),
  4.2: pyspark("pyspark-client==4.2.*"),
  4.3: pyspark("pyspark-client==4.3.*"),
  jvm,
  go,
};

const server = await serve();
try {
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(CLIENTS)) {
    const { status, stdout, stderr } = await CLIENTS[name](name, { SPARK_REMOTE: server.url });
    console.log(status === 0 ? stdout.trim() : `Client ${name} failed:\n${stderr}`);
    if (status !== 0) process.exitCode = 1;
  }
} finally {
  await server.stop();
  process.stderr.write(server.log);
}
