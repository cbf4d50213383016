import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { fromBinary } from "@bufbuild/protobuf";
import * as grpc from "@grpc/grpc-js";
import { afterAll, expect, onTestFinished, test, vi } from "vitest";
import { HealthCheckResponse_ServingStatus, HealthCheckResponseSchema } from "../gen/grpc/health/v1/health_pb.js";
import { SparkSession } from "../src/index.js";
import { certificateIn } from "./support/certificate.js";
import { python } from "./support/python.js";
import { pyspark, run, serve } from "./support/server.js";
import { isWindows, linkTest, posixTest } from "./support/system.js";

const NO_PROXY = { "grpc.enable_http_proxy": 0 };
const folder = mkdtempSync(join(tmpdir(), "emberline-test-"));
const server = await serve(["--log-level", "info"]);

afterAll(async () => {
  await server.stop();
  rmSync(folder, { recursive: true });
});

async function serveForTest(args, env) {
  const own = await serve(args, env);
  onTestFinished(() => own.stop());
  return own;
}

function rawCall(port, path, bytes = Buffer.alloc(0), credentials = grpc.credentials.createInsecure(), options = {}) {
  const client = new grpc.Client(`localhost:${port}`, credentials, { ...NO_PROXY, ...options });
  const asIs = (bytes) => bytes;
  return promisify(client.makeUnaryRequest.bind(client))(path, asIs, asIs, bytes).finally(() => client.close());
}

test("PySpark runs an ordinary job, and each query is logged without its text", async () => {
  const { stdout, stderr } = await run(python, [join(import.meta.dirname, "clients/program.py")], {
    env: { SPARK_REMOTE: server.url },
  });
  expect(stdout, stderr).toContain("passed");
  expect(server.log).toMatch(/ info query session=\S+ operation=\S+ ms=\d+ rows=1500000 condition=none\n/);
  expect(server.log).toContain("condition=DIVIDE_BY_ZERO");
  expect(server.log).not.toContain("SELECT");
});

test("errors carry their class, condition, parameters and place, however long the message", async () => {
  const code = `
e = fails(lambda: spark.sql("SELECT 1,\\n  nope"))
print(type(e).__name__, e.getCondition(), e.getSqlState(), e.getMessageParameters(), e.getQueryContext()[0].fragment())
print(str(e).split("\\n", 1)[1])
e = fails(lambda: spark.range(1).select(F.raise_error("é😀" * 20000)).collect())
print(type(e).__name__, str(e).count("😀"))`;
  expect((await pyspark(server.url, code)).split("\n")).toEqual([
    "AnalysisException UNRESOLVED_COLUMN.WITHOUT_SUGGESTION 42703 {'objectName': '`nope`'} nope",
    "== SQL (line 2, position 3) ==",
    "  nope",
    "  ^^^^",
    "SparkRuntimeException 20000",
  ]);
});

test("a plan of 1,000 steps and an IN list of 20,000 items run", async () => {
  const code = `
import sys; sys.setrecursionlimit(20000)
df = spark.range(2)
for i in range(1000): df = df.withColumn("id", F.col("id") + 1)
print(df.collect(), spark.range(30000).where(F.col("id").isin(list(range(20000)))).count())`;
  expect(await pyspark(server.url, code)).toBe("[Row(id=1000), Row(id=1001)] 20000");
});

test("bytes that are no request get a Spark error, and the server stays healthy", async () => {
  const garbage = rawCall(server.port, "/spark.connect.SparkConnectService/Config", Buffer.from([10, 200, 1]));
  await expect(garbage).rejects.toThrow("CONNECT_INVALID_PLAN.CANNOT_PARSE");
  const health = fromBinary(HealthCheckResponseSchema, await rawCall(server.port, "/grpc.health.v1.Health/Check"));
  expect(health.status).toBe(HealthCheckResponse_ServingStatus.SERVING);
});

test.each(["identity", "gzip"])("a request over 128 MB is refused, sent as %s", async (name) => {
  const options = { "grpc.default_compression_algorithm": grpc.compressionAlgorithms[name] };
  const call = rawCall(
    server.port,
    "/spark.connect.SparkConnectService/Config",
    Buffer.alloc(129 << 20),
    undefined,
    options,
  );
  await expect(call).rejects.toThrow("RESOURCE_EXHAUSTED");
});

test.runIf(process.platform === "linux")("by default the server listens on loopback alone", () => {
  const port = server.port.toString(16).toUpperCase().padStart(4, "0");
  const tables = ["/proc/net/tcp", "/proc/net/tcp6"].filter(existsSync).map((path) => readFileSync(path, "utf8"));
  const listening = [...tables.join("").matchAll(new RegExp(`(\\w+):${port} 0+:0000 0A`, "g"))].map(([, host]) => host);
  expect(listening.filter((host) => host !== "00000000000000000000000001000000")).toEqual(["0100007F"]);
});

test("names of functions, their arguments and files reach Python as text", async () => {
  const own = await serveForTest(["--python", python]);
  const name = `-c $(exit 1) && 'a' ${isWindows ? "%PATH% ^" : '"b"'} é.txt`;
  writeFileSync(join(folder, name), "inside");
  const code = `
name = ${JSON.stringify(name)}
spark.addArtifact(${JSON.stringify(join(folder, name))}, file=True)
def read(**named): return open(*named).read()
read.__name__ = name
print(spark.range(1).select(F.udf(read)(**{name: "id"})).first()[0])`;
  expect(await pyspark(own.url, code)).toBe("inside");
});

test("uploaded local data is kept on disk until its session ends", async () => {
  const TMPDIR = mkdtempSync(join(folder, "uploads-"));
  const own = await serveForTest([], { TMPDIR, TEMP: TMPDIR });
  const code = `
import glob, os, pyarrow as pa
size = lambda: sum(map(os.path.getsize, glob.glob(${JSON.stringify(TMPDIR)} + "/*/cache/*")))
df = spark.createDataFrame(pa.table({"text": ["x" * 1000] * 3000}))
print(df.count(), size() // 10**6, df.agg(F.sum(F.length("text"))).first()[0])
spark.stop()
print(size())`;
  expect(await pyspark(own.url, code)).toBe("3000 3 3000000\n0");
});

posixTest("after SIGTERM the server reports NOT_SERVING, and lets a query finish", async () => {
  const own = await serveForTest();
  const health = new grpc.Client(`localhost:${own.port}`, grpc.credentials.createInsecure(), NO_PROXY);
  onTestFinished(() => health.close());
  const decode = (bytes) => HealthCheckResponse_ServingStatus[fromBinary(HealthCheckResponseSchema, bytes).status];
  const watch = health.makeServerStreamRequest("/grpc.health.v1.Health/Watch", Buffer.from, decode, "");
  const reports = watch[Symbol.asyncIterator]();
  expect((await reports.next()).value).toBe("SERVING");
  await using spark = await SparkSession.connect(own.url, { retry: { maxRetries: 0 } });
  let count = 0;
  // The result is larger than the buffers, so the query still runs while its reader waits.
  for await (const _ of spark.sql("SELECT repeat('x', 10000) FROM range(4000)")) {
    if (count++ > 0) continue;
    own.stop("SIGTERM");
    expect((await reports.next()).value).toBe("NOT_SERVING");
  }
  expect(count).toBe(4000);
  expect(await own.exited).toEqual([0, null]);
});

test("a token is required once it is set, and is never printed", async () => {
  const own = await serveForTest(["--log-level", "info"], { EMBERLINE_TOKEN: "s3cret" });
  expect(await pyspark(`${own.url}/;token=s3cret`, "print(spark.range(2).count())")).toBe("2");
  await expect(pyspark(`${own.url}/;token=s3creT`, "spark.range(2).count()")).rejects.toThrow("UNAUTHENTICATED");
  await expect(rawCall(own.port, "/spark.connect.SparkConnectService/Config")).rejects.toThrow("UNAUTHENTICATED");
  await expect(rawCall(own.port, "/grpc.health.v1.Health/Check")).resolves.toHaveLength(2);
  expect(own.greeting + own.log).not.toContain("s3cre");
});

test("with a certificate the server speaks only TLS", async () => {
  const { cert, key } = certificateIn(folder);
  const own = await serveForTest(["--tls-cert", cert, "--tls-key", key]);
  const trust = { GRPC_DEFAULT_SSL_ROOTS_FILE_PATH: cert };
  expect(await pyspark(`${own.url}/;use_ssl=true`, "print(spark.range(2).count())", trust)).toBe("2");
  const check = (credentials) => rawCall(own.port, "/grpc.health.v1.Health/Check", undefined, credentials);
  await expect(check(grpc.credentials.createSsl(readFileSync(cert)))).resolves.toHaveLength(2);
  await expect(check()).rejects.toThrow("UNAVAILABLE");
});

linkTest("--allow-path confines reads and writes, through links too", async () => {
  const allowed = join(folder, "allowed");
  mkdirSync(allowed);
  for (const place of [allowed, folder]) writeFileSync(join(place, "a.txt"), "text");
  symlinkSync(join(folder, "a.txt"), join(allowed, "link.txt"));
  const own = await serveForTest(["--allow-path", allowed]);
  const code = `
print(spark.read.text(r"${allowed}/a.txt").count())
for path in ["../a.txt", "link.txt"]: print(fails(spark.read.text(r"${allowed}/" + path).count).getCondition())
print(fails(lambda: spark.range(1).write.parquet(r"${folder}/out")).getCondition())`;
  expect((await pyspark(own.url, code)).split("\n")).toEqual(["1", ...Array(3).fill("EMBERLINE_PATH_NOT_ALLOWED")]);
});

test("--allow-path turns Python off unless it is asked for, and Python never sees the token", async () => {
  const code = `
import os
peek = spark.range(1).select(F.udf(lambda: str("s3cret" in str(os.environ)))())
try: print(peek.first()[0])
except Exception as error: print(error)`;
  const answer = async (...flags) => {
    const own = await serveForTest(["--allow-path", folder, "--python", python, ...flags], {
      EMBERLINE_TOKEN: "s3cret",
    });
    return pyspark(`${own.url}/;token=s3cret`, code);
  };
  expect(await answer()).toContain("--allow-python");
  expect(await answer("--allow-python")).toBe("False");
});

posixTest("SIGTERM cancels what does not finish, tells its client, and leaves no files", async () => {
  const temporary = mkdtempSync(join(folder, "tmp-"));
  const own = await serveForTest([], { TMPDIR: temporary });
  await using spark = await SparkSession.connect(own.url, { retry: { maxRetries: 0 } });
  await spark.range(3).write.saveAsTable("t");
  const onProgress = vi.fn();
  const outcome = spark
    .sql("SELECT max(id * 2) FROM range(1000000000000000)")
    .collect({ onProgress })
    .catch(({ condition }) => condition);
  await vi.waitUntil(() => onProgress.mock.calls.length > 0, { timeout: 30_000 });
  const stopped = own.stop("SIGTERM");
  const progressBefore = onProgress.mock.calls.length;
  expect(await outcome).toBe("OPERATION_CANCELED");
  expect(onProgress.mock.calls.length, "progress while draining").toBeGreaterThan(progressBefore);
  expect(await stopped).toEqual([0, null]);
  expect(readdirSync(temporary)).toEqual([]);
});
