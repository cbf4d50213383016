import { internalError } from "../errors/query-error.js";
import * as aggregates from "./aggregates/index.js";
import * as cast from "./cast/index.js";
import * as collections from "./collections/index.js";
import * as datetime from "./datetime/index.js";
import type { FunctionDefinition } from "./definition.js";
import * as documents from "./documents/index.js";
import { byName } from "./lookup.js";
import * as math from "./math/index.js";
import * as operators from "./operators/index.js";
import { sketches } from "./sketches/index.js";
import * as spatial from "./spatial/index.js";
import * as system from "./system/index.js";
import * as text from "./text/index.js";

export { definitionOf, scalarOf } from "./lookup.js";

type Family = Readonly<Record<string, FunctionDefinition>>;

export const FAMILIES: Readonly<Record<string, Family>> = {
  operators,
  cast,
  math,
  text,
  datetime,
  collections,
  documents,
  spatial,
  aggregates,
  sketches,
  system,
};

for (const definition of Object.values(FAMILIES).flatMap((family) => Object.values(family))) {
  for (const name of [definition.name, ...(definition.aliases ?? [])]) {
    if (byName.has(name)) throw internalError(`The function ${name} is defined twice.`);
    byName.set(name, definition);
  }
}

/** The function that a user means by this name, in any letter case. */
export function findFunction(name: string): FunctionDefinition | undefined {
  const definition = byName.get(name.toLowerCase());
  return definition?.visibility === "private" ? undefined : definition;
}

/** The names and aliases that SHOW FUNCTIONS lists, sorted. */
export function publicFunctionNames(): string[] {
  return [...byName].flatMap(([name, definition]) => (definition.visibility ? [] : [name])).sort();
}
