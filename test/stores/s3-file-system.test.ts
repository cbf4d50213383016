import { randomBytes } from "node:crypto";
import { gzipSync } from "node:zlib";
import { describe, expect, onTestFinished, test } from "vitest";
import { Storage } from "../../src/storage/storage.js";
import { isolateFromAws } from "../support/aws.js";
import { faultyProxy, unreliable } from "../support/faulty-proxy.js";
import { fileSystemSuite } from "../support/file-system-suite.js";
import { ask, minio, newBucket, s3Settings } from "./minio.js";

isolateFromAws();

async function behindProxy(fault, more = {}) {
  const [proxy, bucket] = [await faultyProxy(minio.endpoint, fault), await newBucket()];
  const serverSettings = s3Settings(proxy.endpoint, { "multipart.size": "5M", ...more });
  const storage = new Storage(undefined, { serverSettings });
  onTestFinished(() => storage.close());
  return { storage, proxy, bucket, root: `s3a://${bucket}/root` };
}

/** A fault for the first request that matches. */
function once(fault, matches) {
  let isSpent = false;
  return (request) => {
    if (isSpent || !matches(request)) return undefined;
    isSpent = true;
    return fault;
  };
}

const isCompletion = ({ method, url }) => method === "POST" && url.includes("uploadId");
const unfinishedUploads = async (bucket) =>
  (await (await ask(`${bucket}?uploads`)).text()).split("<Upload>").length - 1;

describe("on MinIO", () => fileSystemSuite(() => behindProxy()));

let seed = 0;
describe("through a proxy that throttles and drops connections", () =>
  fileSystemSuite(() => behindProxy(unreliable(++seed), { "paging.maximum": "2" })));

test("keys with any characters are stored under their own names, and listed over several pages", async () => {
  const { storage, proxy, bucket, root } = await behindProxy(undefined, { "paging.maximum": "3" });
  const names = ["a b", "a+b", "a%2Fb", "k=1&2", "<x>", "it's (1)*!", "é😀", "tab\there", "q?#;:@,$"].sort();
  for (const name of names) await storage.put(`${root}/${name}`, [Buffer.from(name)]);
  for (const name of names) expect(await (await ask(`${bucket}/root/${encodeURIComponent(name)}`)).text()).toBe(name);
  expect(await storage.list(root)).toEqual(names);
  expect(proxy.requests.filter(({ url }) => url.includes("continuation-token"))).toHaveLength(2);
  await storage.rename(root, `${root}2`);
  for (const name of names) expect(String(await storage.readAll(`${root}2/${name}`))).toBe(name);
});

test("an object is read as it is stored, whatever its Content-Encoding", async () => {
  const { storage, bucket, root } = await behindProxy();
  const body = gzipSync("text");
  await ask(`${bucket}/root/a.gz`, { method: "PUT", body, headers: { "content-encoding": "gzip" } });
  expect(await storage.readAll(`${root}/a.gz`)).toEqual(body);
});

test("a large file goes up in parts and comes down whole, through every fault", async () => {
  const faults = ["throttle", "refuse", "lose", "cut"];
  const { storage, proxy, root } = await behindProxy(({ url }) =>
    url.includes("partNumber") ? faults.pop() : undefined,
  );
  const bytes = randomBytes(17 << 20);
  await storage.put(`${root}/large`, [bytes.subarray(0, 100), bytes.subarray(100)]);
  expect(new Set(proxy.requests.flatMap(({ url }) => /partNumber=\d+/.exec(url) ?? [])).size).toBe(4);
  faults.push("cut", "refuse", "cut", "throttle", "cut");
  [proxy.fault, proxy.bytesReturned] = [() => faults.pop(), 0];
  expect((await storage.readAll(`${root}/large`)).equals(bytes)).toBe(true);
  expect(faults).toEqual([]);
  expect(proxy.bytesReturned).toBeLessThan(bytes.length * 1.5);
});

test("an upload that fails leaves no object and no parts", async () => {
  const fault = ({ url }) => (url.includes("partNumber=2") ? "refuse" : undefined);
  const { storage, bucket, root } = await behindProxy(fault, { "retry.limit": "1" });
  await expect(storage.put(`${root}/large`, [Buffer.alloc(11 << 20)])).rejects.toThrow("EMBERLINE_STORE_FAILED");
  expect([await storage.list(root), await unfinishedUploads(bucket)]).toEqual([[], 0]);
});

test.each([
  ["small", 10, ({ method }) => method === "PUT"],
  ["large", 6 << 20, isCompletion],
])("a conditional put of a %s file knows that it won when its answer is lost", async (_, size, isLast) => {
  const { storage, proxy, bucket, root } = await behindProxy(once("lose", isLast));
  await storage.put(`${root}/log`, [Buffer.alloc(size, 1)], { ifAbsent: true });
  proxy.fault = once("lose", isLast);
  const rival = storage.put(`${root}/log`, [Buffer.alloc(size, 2)], { ifAbsent: true });
  await expect(rival).rejects.toMatchObject({ code: "EEXIST" });
  expect([proxy.faults, await unfinishedUploads(bucket)]).toEqual([["lose", "lose"], 0]);
  expect([...(await storage.readAll(`${root}/log`, { start: 0, end: 1 }))]).toEqual([1]);
});

test("a download does not go on in another version of its file", async () => {
  const { storage, proxy, root } = await behindProxy();
  await storage.put(`${root}/a`, [Buffer.alloc(1 << 20, 1)]);
  const before = await storage.status(`${root}/a`);
  proxy.fault = once("cut", () => true);
  const chunks = storage.read(`${root}/a`);
  await chunks.next();
  await storage.put(`${root}/a`, [Buffer.alloc(1 << 20, 2)]);
  const rest = async () => {
    for await (const chunk of chunks) expect(chunk.includes(2)).toBe(false);
  };
  await expect(rest()).rejects.toThrow("changed while it was being read");
  await expect(storage.readAhead(before, { start: 0, end: 10 })).rejects.toThrow("changed while it was being read");
});

test("a silent connection is given up and tried again, and endless throttling is reported", async () => {
  const stall = once("stall", () => true);
  const { storage, proxy, root } = await behindProxy(stall, { "connection.timeout": "2s", "retry.limit": "2" });
  expect(await storage.list(root)).toEqual([]);
  [proxy.fault, proxy.requests] = [() => "throttle", []];
  await expect(storage.list(root)).rejects.toThrow("S3 answered 503 SlowDown");
  expect(proxy.requests).toHaveLength(3);
});
