import fc from "fast-check";
import { expect, test } from "vitest";
import { answerOrRefusal, damaged, fuzzing } from "../../../../test/support/arbitrary.js";
import { avroCodec } from "../avro/codecs.js";
import { loadCodec } from "./codecs.js";

/** Runs, near and far repeats, and noise. */
const blocks = fc
  .array(fc.tuple(fc.uint8Array({ minLength: 1, maxLength: 40 }), fc.constantFrom(1, 2, 5, 300)), {
    minLength: 1,
    size: "small",
  })
  .map((parts) => Buffer.concat([...parts, parts[0]].flatMap(([bytes, times]) => Array(times).fill(bytes))));
const LONG = Buffer.from(Array.from({ length: 20_000 }, (_, i) => (i * i) % 9973).join());

// Other people's libraries expand xz and bzip2. test/spark has Spark read all three.
test.each([
  ["xz", () => avroCodec("xz")],
  ["bzip2", () => avroCodec("bzip2")],
  ["lzo", () => loadCodec("lzo")],
])("what we compress as %s is smaller, and expands to the same bytes", async (_, load) => {
  const { compress, expand } = await load();
  expect(compress(LONG).length).toBeLessThan(LONG.length);
  const roundTrip = async (plain) => expect(plain.equals(await expand(compress(plain), plain.length))).toBe(true);
  await fc.assert(
    fc.asyncProperty(blocks, async (plain) => void (await roundTrip(plain))),
    { ...fuzzing(15), examples: [[LONG]] },
  );
});

test.each(["lzo", "zstd"])("a damaged block of %s gives bytes or an error of Spark's kind", async (name) => {
  const { compress, expand } = await loadCodec(name);
  const packed = damaged(compress(Buffer.from("abcabcabcabc, and a few more literals, abcabc".repeat(9))));
  await fc.assert(
    fc.asyncProperty(packed, (bytes) => answerOrRefusal(() => expand(Buffer.from(bytes), 1000))),
    fuzzing(300),
  );
});
