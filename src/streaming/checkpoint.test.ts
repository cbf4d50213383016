import { describe, expect, test } from "vitest";
import type { Options } from "../plan/relation-node.js";
import type { StreamWrite } from "../plan/stream-write.js";
import { Runtime } from "../runtime/runtime.js";
import { Session } from "../runtime/session.js";
import type { FileStatus, PutOptions } from "../storage/file-system.js";
import { MemoryFileSystem } from "../storage/memory-file-system.js";
import { startQuery } from "./start.js";

const [IN, OUT, CHECKPOINT] = ["in", "out", "checkpoint"].map((name) => `mem://bucket/${name}`);
const DAY_MICROS = 86_400_000_000n;

/** After `changesLeft` changes it takes no more, as if the process had been killed. */
class MortalFileSystem extends MemoryFileSystem {
  changesLeft = Infinity;
  /** The times of change to report for files, by path. */
  readonly times = new Map<string, bigint>();

  override async put(file: string, data: AsyncIterable<Uint8Array> | Iterable<Uint8Array>, options?: PutOptions) {
    if (this.changesLeft-- <= 0) throw new Error("killed");
    return super.put(file, data, options);
  }

  override async delete(path: string) {
    if (this.changesLeft-- <= 0) throw new Error("killed");
    return super.delete(path);
  }

  override async listFiles(root: string, skips: (name: string) => boolean): Promise<FileStatus[]> {
    const files = await super.listFiles(root, skips);
    return files.map((file) => ({ ...file, modified: this.times.get(file.path) ?? file.modified }));
  }
}

function world(files = new MortalFileSystem()) {
  const runtime = new Runtime();
  runtime.storage.mount("mem", files);
  const session = new Session(runtime, "tester");
  const { signal } = new AbortController();
  const write = (path: string, text: string) => files.put(path, [Buffer.from(text)]);
  const text = async (path: string) => String(await runtime.storage.readAll(path));
  return {
    files,
    write,
    text,
    arrive: async (numbers: number[]) => {
      for (const n of numbers) await write(`${IN}/${String(n).padStart(4, "0")}`, `${n}\n`);
    },
    async drain(options: Options = {}, format = "text") {
      const request: StreamWrite = {
        query: {
          kind: "read",
          format: "text",
          paths: [IN],
          options: { maxfilespertrigger: "1", ...options },
          stream: {},
        },
        outputMode: "append",
        trigger: { kind: "availableNow" },
        sink: { kind: "format", format, path: OUT },
        options: { checkpointlocation: CHECKPOINT },
        partitionBy: [],
        clusterBy: [],
      };
      const query = await startQuery(request, { session, signal }, { tags: [], sessionUrl: async () => "" });
      await query.awaitTermination(signal);
      return query;
    },
    async written() {
      const rows = await session.collect(await session.sql(`SELECT * FROM text.\`${OUT}\``, signal), signal);
      return rows.map(([value]) => Number(value)).sort((a, b) => a - b);
    },
  };
}

const upTo = (end: number, start = 0) => Array.from({ length: end - start }, (_, i) => start + i);

describe("after a crash at any change to a file, a restart writes each row once", () => {
  test.for([
    ["in the first batches", 0, 3],
    ["while the logs are compacted", 99, 101],
  ] as const)("%s", async ([, before, all]) => {
    const start = world();
    await start.arrive(upTo(before));
    if (before > 0) await start.drain();
    await start.arrive(upTo(all, before));
    const saved = await start.files.listFiles("mem://bucket/", () => false);
    let crashes = 0;
    // A compaction deletes a hundred files one by one, and a few of those stand for the rest.
    for (let changes = 0; ; changes += changes > 3 && changes < 95 && before > 0 ? 46 : 1, crashes++) {
      const { files, write, drain, written } = world();
      for (const { path } of saved) await write(path, await start.text(path));
      files.changesLeft = changes;
      await drain().catch(() => {});
      if (files.changesLeft >= 0) break;
      files.changesLeft = Infinity;
      await drain();
      expect(await written(), `after ${changes} changes`).toEqual(upTo(all));
    }
    expect(crashes).toBeGreaterThan(12);
  });
});

test("of two servers that run one checkpoint, one fails and each row is written once", async () => {
  const first = world();
  await first.arrive([0]);
  await first.drain();
  await first.arrive(upTo(4, 1));
  const outcomes = await Promise.allSettled([first.drain(), world(first.files).drain()]);
  const failures = outcomes.flatMap((outcome) => (outcome.status === "rejected" ? [String(outcome.reason)] : []));
  expect(failures).toEqual([expect.stringContaining("CONCURRENT_STREAM_LOG_UPDATE")]);
  expect(await first.written()).toEqual(upTo(4));
});

test("logs are trimmed, and files that are too old to be taken are forgotten", async () => {
  const { files, arrive, drain } = world();
  await arrive(upTo(310));
  for (const [i, name] of (await files.list(IN)).entries()) files.times.set(`${IN}/${name}`, BigInt(i) * DAY_MICROS);
  await drain({}, "noop");
  expect(await files.list(`${CHECKPOINT}/offsets`)).toHaveLength(100);
  expect(await files.list(`${CHECKPOINT}/commits`)).toHaveLength(100);
  expect(await files.list(`${CHECKPOINT}/sources/0`)).toEqual(["299.segment", ...upTo(310, 300).map(String)]);
  await arrive([310]);
  const { recentProgress } = await drain({}, "noop");
  expect(recentProgress.map(({ batchId, sources }) => [batchId, sources[0].rows])).toEqual([[310, 1]]);
});

test("a checkpoint of format version 1 goes on with the batch that it had planned", async () => {
  const { write, arrive, drain, written } = world();
  await arrive([0, 1, 2]);
  const [first, second] = [0, 1].map((logOffset) => JSON.stringify({ logOffset }));
  const stored = {
    metadata: '{"id":"7f3c2f0e-58c1-4d0c-9d43-0f6a4d3f8b11","format":"emberline","formatVersion":1}\n',
    "offsets/1": `{"batchId":1,"timestampMs":0,"sources":[${JSON.stringify({ key: "0", format: "text", start: first, end: second })}]}\n`,
    "commits/0": "",
    "sources/0/0": `[0,"${IN}/0000",2,0]\n`,
    "sources/0/1": `[1,"${IN}/0001",2,0]\n`,
  };
  for (const [name, text] of Object.entries(stored)) await write(`${CHECKPOINT}/${name}`, text);
  const query = await drain({}, "noop");
  expect(query.identity.id).toBe("7f3c2f0e-58c1-4d0c-9d43-0f6a4d3f8b11");
  expect(query.recentProgress.map(({ batchId, sources }) => [batchId, sources[0].rows])).toEqual([
    [1, 1],
    [2, 1],
  ]);
  await expect(written()).rejects.toThrow("PATH_NOT_FOUND");
});

test.for([
  ['{"id":"35c9eea2-5026-4ddc-8f4c-f0ac7147c489"}', "Spark's own checkpoints"],
  ['{"id":"a","format":"emberline","formatVersion":2}', "format version 2"],
  ['{"id":', "is not JSON"],
])("the checkpoint %s is refused and untouched", async ([metadata, reason]) => {
  const { files, write, text, arrive, drain } = world();
  await arrive([0]);
  await write(`${CHECKPOINT}/metadata`, metadata);
  await expect(drain()).rejects.toThrow(reason);
  expect([await files.list(CHECKPOINT), await text(`${CHECKPOINT}/metadata`)]).toEqual([["metadata"], metadata]);
  expect(await files.list(OUT)).toEqual([]);
});

test("a file that is listed between its creation and its first write is read whole", async () => {
  const { files, write, drain, written } = world();
  await write(`${IN}/new`, "");
  const list = files.listFiles.bind(files);
  let listings = 0;
  files.listFiles = async (root, skips) => {
    // Analysis lists the folder, and then the query. The file is filled in time for the listing after those.
    if (root === IN && ++listings === 3) await write(`${IN}/new`, "7\n");
    files.times.set(`${IN}/new`, BigInt(Date.now()) * 1000n);
    return list(root, skips);
  };
  await drain();
  expect(await written()).toEqual([7]);
});

test("cleanSource removes a batch's files once the next has begun", async () => {
  const { files, arrive, drain, written } = world();
  await arrive([0, 1]);
  await drain({ cleansource: "archive", sourcearchivedir: "mem://bucket/old" });
  expect([await files.list(IN), await files.list("mem://bucket/old/in")]).toEqual([["0001"], ["0000"]]);
  await arrive([2]);
  await drain({ cleansource: "delete" });
  expect([await files.list(IN), await written()]).toEqual([["0002"], [0, 1, 2]]);
});
