import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

const cached = (path) => fileURLToPath(new URL(`../../.cache/${path}`, import.meta.url));
/** Short runs are quicker without the optimizing compiler. */
export const JAVA_OPTIONS =
  "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:ReservedCodeCacheSize=400m -Duser.timezone=UTC";
/** What turns Delta on, in a Connect server that has its jars. */
export const DELTA_SETTINGS = JSON.parse(
  readFileSync(new URL("../../conformance/upstream/lake.json", import.meta.url), "utf8"),
).settings;
/** What gives a Connect server the jars of Delta, Avro and the PostgreSQL driver. */
export const JAR_SETTINGS = {
  "spark.driver.extraClassPath": join(cached("jars"), "*"),
};
/** The programs that `setup.mjs --iceberg` installs. This Python has PySpark 4.1 and pyiceberg. */
export const ICEBERG_BIN = cached("iceberg/bin");
/** What turns Iceberg on, in a Connect server of `new SparkProcesses(ICEBERG_BIN)`. */
export const ICEBERG_SETTINGS = {
  ...JSON.parse(readFileSync(new URL("../../conformance/upstream/iceberg.json", import.meta.url), "utf8")).settings,
  "spark.driver.extraClassPath": join(cached("iceberg-jars"), "*"),
};
const DAEMON_ENVIRONMENT = {
  SPARK_DAEMON_MEMORY: "256m",
  SPARK_DAEMON_JAVA_OPTS: `${JAVA_OPTIONS} -Dspark.master.rest.enabled=false`,
};

/** Real Spark's processes, from the PySpark package that `setup.mjs --spark` installs, on loopback only. */
export class SparkProcesses {
  readonly folder = mkdtempSync(join(tmpdir(), "emberline-spark-"));
  private readonly home;
  private readonly children = [];

  constructor(private readonly bin = cached("peers/bin")) {
    this.home = execFileSync(join(bin, "python"), [join(bin, "find_spark_home.py")], { encoding: "utf8" }).trim();
  }

  /** Runs one of Spark's scripts, and gives the match once its log has one for `ready`. */
  start(script, args, ready) {
    const env = {
      ...process.env,
      PATH: this.bin + delimiter + process.env.PATH,
      PYSPARK_PYTHON: join(this.bin, "python"),
      SPARK_HOME: this.home,
      SPARK_LOCAL_IP: "127.0.0.1",
      SPARK_LOCAL_DIRS: this.folder,
      ...(script === "spark-class" && DAEMON_ENVIRONMENT),
    };
    // A group of its own, so that executors and Python workers end with it.
    const child = spawn(join(this.home, "bin", script), args, { cwd: this.folder, env, detached: true });
    this.children.push(child);
    return new Promise((resolve, reject) => {
      let log = "";
      const read = (text) => {
        log = log.slice(-20_000) + text;
        const match = ready.exec(log);
        if (match) resolve(match);
      };
      child.stdout.on("data", read);
      child.stderr.on("data", read);
      child.on("error", reject);
      child.on("close", () => reject(new Error(`Spark did not start. It needs Java 17 or later.\n${log}`)));
    });
  }

  /** Starts a Spark Connect server, and gives its URL. */
  async connectServer(master, settings = {}) {
    const all = {
      "spark.connect.grpc.binding.address": "127.0.0.1",
      "spark.connect.grpc.binding.port": 0,
      "spark.driver.bindAddress": "127.0.0.1",
      "spark.driver.host": "127.0.0.1",
      "spark.driver.memory": "2g",
      "spark.driver.extraJavaOptions": JAVA_OPTIONS,
      "spark.checkpoint.dir": join(this.folder, "checkpoints"),
      "spark.sql.shuffle.partitions": 2,
      "spark.ui.enabled": false,
      ...settings,
    };
    const args = [
      ...Object.entries(all).map(([key, value]) => `--conf=${key}=${value}`),
      `--master=${master}`,
      "--class=org.apache.spark.sql.connect.service.SparkConnectServer",
      "spark-internal",
    ];
    const [, port] = await this.start("spark-submit", args, /Spark Connect server started at: \S+:(\d+)\s/);
    return `sc://127.0.0.1:${port}`;
  }

  async stop() {
    for (const child of this.children.filter(
      ({ pid, exitCode, signalCode }) => pid && exitCode === null && !signalCode,
    )) {
      process.kill(-child.pid, "SIGKILL");
      await once(child, "exit");
    }
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 });
  }
}
