import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { toGzip } from "./parallel-gzip.js";

test.each([0, 1, 60])("%i chunks make one gzip stream, in order", async (count) => {
  const chunks = Array.from({ length: count }, (_, i) => Buffer.alloc(100_000, `${i},`));
  const compressed = await buffer(toGzip(Readable.from(chunks)));
  expect(gunzipSync(compressed).equals(Buffer.concat(chunks))).toBe(true);
});
