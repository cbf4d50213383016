import { afterAll, expect, test } from "vitest";
import { murmur3Bytes } from "../../src/functions/math/murmur3.js";
import { fuzzing } from "../../test/support/arbitrary.js";
import { CallGenerator, queryOf, SUBJECTS } from "./calls.js";
import { Embedded } from "./embedded.js";

const { numRuns, seed } = fuzzing(8);

const embedded = new Embedded();
afterAll(() => embedded.close());

const lowered = SUBJECTS.map(({ definition }) => definition).filter(
  ({ lower, compilePacked }) => lower || compilePacked,
);

/** The last digits of an aggregate of doubles depend on the order of summation, in Spark too. */
function comparable(outcome, { kind }) {
  // A clone holds every Buffer as a plain Uint8Array.
  if (kind !== "aggregate" || typeof outcome === "string") return structuredClone(outcome);
  const rounded = (value) => (typeof value === "number" && value !== 0 ? value.toPrecision(12) : value);
  return structuredClone(outcome).map((row) => row.map(rounded));
}

const MODES = { "edge values": {}, "made-up values": { fresh: true }, "NULL and failing arguments": { faulty: true } };
const cases = [...new Set(lowered)].flatMap((definition) =>
  Object.keys(MODES)
    .filter((mode) => definition.kind === "scalar" || !MODES[mode].faulty)
    .map((mode) => [definition.name, mode, definition]),
);

test.each(cases)("the lowering of %s agrees with its implementation on %s", async (name, mode, definition) => {
  const generator = new CallGenerator(murmur3Bytes(Buffer.from(name), seed), { columnShare: 1, ...MODES[mode] });
  const weight = lowered.filter((other) => other === definition).length;
  // Some aggregates are lowered only where the rows may be many, which a generator makes them seem.
  const suffix = definition.kind === "aggregate" ? " LATERAL VIEW explode(array(0)) once" : "";
  for (let run = 0; run < numRuns * weight; run++) {
    const call = await embedded.wellTypedCall(generator, definition);
    const native = await embedded.outcome(call, "duckdb", suffix);
    const context = `${queryOf(call)} with ${JSON.stringify(call.settings)}`;
    const defined = await embedded.outcome(call, "auto", suffix);
    expect(defined, context).not.toBe("PARSE_SYNTAX_ERROR");
    expect(comparable(native, definition), context).toEqual(comparable(defined, definition));
  }
});
