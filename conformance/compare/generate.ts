// Prints seeded calls as lines of JSON, for conformance/runner/compare.py.
import { parseArgs } from "node:util";
import { CallGenerator, queryOf, SUBJECTS } from "./calls.js";
import { Embedded } from "./embedded.js";

/** The share of calls that are kept whether or not Emberline accepts them. */
const UNCHECKED_SHARE = 0.12;

const flag = { type: "boolean" } as const;
const { values: options, positionals } = parseArgs({
  options: { nested: flag, fresh: flag, faulty: flag, clauses: flag },
  allowPositionals: true,
});
const [seed, count, ...names] = positionals;
const subjects = SUBJECTS.filter(
  ({ family, definition }) => names.length === 0 || names.includes(family) || names.includes(definition.name),
);
if (subjects.length === 0) throw new Error(`There is no family or function named ${names.join(" or ")}.`);

const generator = new CallGenerator(Number(seed), options);
const embedded = new Embedded();
for (let index = 0; index < Number(count); index++) {
  const { family, definition } = subjects[index % subjects.length];
  const isUnchecked = generator.chance(UNCHECKED_SHARE);
  const call = isUnchecked ? generator.call(definition) : await embedded.wellTypedCall(generator, definition);
  const fails = typeof (await embedded.outcome(call, "auto").catch(String)) === "string";
  if (options.nested && !fails && call.shape === "scalar")
    generator.offer(call, (await embedded.analyze(queryOf(call), call.settings)).columns[0].type);
  console.log(JSON.stringify({ family, ...call, fails }));
}
await embedded.close();
