import type { FunctionDefinition } from "../definition.js";
import { countMinSketch } from "./count-min.js";
import * as hll from "./hll.js";
import { KLL_FUNCTIONS } from "./kll.js";
import * as theta from "./theta.js";
import * as topK from "./top-k.js";
import { TUPLE_FUNCTIONS } from "./tuple.js";

const byName = (definitions: readonly FunctionDefinition[]) =>
  Object.fromEntries(definitions.map((each) => [each.name, each]));

/** KLL and tuple sketches have one function of each kind for each type, so theirs come as lists. */
export const sketches = {
  ...hll,
  ...theta,
  ...topK,
  countMinSketch,
  ...byName(KLL_FUNCTIONS),
  ...byName(TUPLE_FUNCTIONS),
};
