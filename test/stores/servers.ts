// Real servers on loopback, from conda-forge, with their data in a temporary folder.
import { execFile, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import {
  chmodSync,
  chownSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  realpathSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import mysql from "mysql2/promise";
import pg from "pg";

const PACKAGES = ["minio-server", "postgresql", "mysql-server"];
const USER = "tester";
const PASSWORD = "open-sesame-42";
/** PostgreSQL will not run as root. */
const NOBODY = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : undefined;

function installed() {
  const cache = fileURLToPath(new URL("../../.cache", import.meta.url));
  mkdirSync(cache, { recursive: true });
  const isOpen = (path) => (statSync(path).mode & 1) === 1 && (path === dirname(path) || isOpen(dirname(path)));
  const parent = !NOBODY || isOpen(realpathSync(cache)) ? realpathSync(cache) : "/var/cache/emberline";
  const prefix = join(parent, "stores", "servers");
  if (!existsSync(join(prefix, "installed"))) {
    const args = ["create", "--yes", "--quiet", "--prefix", prefix, "--override-channels", "-c", "conda-forge"];
    try {
      execFileSync("micromamba", [...args, ...PACKAGES], { stdio: ["ignore", 2, 2] });
    } catch (cause) {
      throw new Error(`These tests need micromamba, to install ${PACKAGES.join(", ")}.`, { cause });
    }
    writeFileSync(join(prefix, "installed"), "");
  }
  return prefix;
}

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

const STARTERS = {
  async s3({ folder, port, start }) {
    const env = { MINIO_ROOT_USER: USER, MINIO_ROOT_PASSWORD: PASSWORD, MINIO_UPDATE: "off", MINIO_BROWSER: "off" };
    const endpoint = `http://127.0.0.1:${port}`;
    const isReady = async () => (await fetch(`${endpoint}/minio/health/cluster`)).ok;
    await start("minio", ["server", folder, "--address", `127.0.0.1:${port}`, "--quiet"], { env }, isReady);
    return { endpoint, accessKey: USER, secretKey: PASSWORD };
  },

  async postgresql({ folder, port, run, start }) {
    const [data, passwordFile] = [join(folder, "data"), join(folder, "password")];
    writeFileSync(passwordFile, PASSWORD);
    if (NOBODY) chownSync(folder, NOBODY.uid, NOBODY.gid);
    const locale = ["--encoding=UTF8", "--locale-provider=icu", "--icu-locale=en-US", "--locale=C"];
    const login = ["--username", USER, "--pwfile", passwordFile, "--auth=scram-sha-256"];
    await run("initdb", ["--pgdata", data, ...login, ...locale, "--no-sync"], NOBODY);
    const server = { host: "127.0.0.1", port, user: USER, password: PASSWORD, database: "postgres" };
    const isReady = async () => {
      const client = new pg.Client(server);
      await client.connect();
      return client.end().then(() => true);
    };
    await start("postgres", ["-D", data, "-h", server.host, "-p", String(port), "-k", "", "-F"], NOBODY, isReady);
    return { ...server, url: `jdbc:postgresql://${server.host}:${port}/postgres` };
  },

  async mysql({ folder, port, run, start }) {
    const common = ["--no-defaults", `--datadir=${folder}/data`, ...(NOBODY ? ["--user=root"] : [])];
    const light = ["--skip-log-bin", "--performance-schema=off", "--innodb-flush-log-at-trx-commit=0"];
    await run("mysqld", [...common, ...light, "--initialize-insecure"]);
    const setUp = [
      `CREATE USER ${USER} IDENTIFIED BY '${PASSWORD}'`,
      `GRANT ALL ON *.* TO ${USER}`,
      "CREATE DATABASE shop",
    ];
    writeFileSync(join(folder, "init.sql"), `${setUp.join(";\n")};\n`);
    const server = { host: "127.0.0.1", port, user: USER, password: PASSWORD, database: "shop" };
    const network = [`--bind-address=${server.host}`, `--port=${port}`, `--socket=${folder}/socket`, "--mysqlx=off"];
    const isReady = async () =>
      (await mysql.createConnection({ ...server, allowPublicKeyRetrieval: true })).end().then(() => true);
    await start("mysqld", [...common, ...light, ...network, `--init-file=${folder}/init.sql`], {}, isReady);
    return { ...server, url: `jdbc:mysql://${server.host}:${port}/shop` };
  },
};

/** Starts the named servers, by default all. Gives the address and keys of each, and the way to stop them. */
export async function startServers(names = Object.keys(STARTERS)) {
  const prefix = installed();
  const home = mkdtempSync(join(tmpdir(), "emberline-stores-"));
  chmodSync(home, 0o755);
  const stops = [];
  const stop = async () => {
    await Promise.all(stops.map((stopOne) => stopOne()));
    rmSync(home, { recursive: true, force: true });
  };
  const optionsWith = (given) => ({ cwd: home, ...given, env: { PATH: process.env.PATH, HOME: home, ...given?.env } });
  const run = (name, args, options) => promisify(execFile)(join(prefix, "bin", name), args, optionsWith(options));
  async function start(name, args, options, isReady) {
    const child = spawn(join(prefix, "bin", name), args, {
      ...optionsWith(options),
      stdio: ["ignore", "ignore", "pipe"],
    });
    let log = "";
    child.stderr.on("data", (text) => {
      log = (log + text).slice(-4000);
    });
    const exit = once(child, "exit");
    // PostgreSQL takes its other processes with it only when it is asked.
    stops.push(() => child.kill(name === "postgres" ? "SIGQUIT" : "SIGKILL") && exit);
    for (const deadline = Date.now() + 120_000; ; await sleep(100)) {
      const answer = await isReady().catch((error) => error);
      if (answer === true) return;
      if (child.exitCode !== null || Date.now() > deadline) throw new Error(`${name} did not start: ${answer}\n${log}`);
    }
  }
  const started = await Promise.allSettled(
    names.map(async (name) => {
      const folder = join(home, name);
      mkdirSync(folder);
      return [name, await STARTERS[name]({ folder, port: await freePort(), run, start })];
    }),
  );
  const failed = started.find(({ status }) => status === "rejected");
  if (failed) throw await stop().then(() => failed.reason);
  return { servers: Object.fromEntries(started.map(({ value }) => value)), stop };
}
