import { type QueryError, unsupported } from "../../errors/query-error.js";
import type { Command } from "../../plan/command.js";
import type { Relation } from "../../plan/plan.js";
import type { RelationNode } from "../../plan/relation-node.js";
import type { Settings } from "../../types/settings.js";
import { builtInDefault, fullKey } from "./definitions.js";
import { GUARDED, LIKE_DEFAULT } from "./guarded.js";
import { analysedParts, type QueryFacts, type Reach, writtenNodes } from "./reach.js";

interface Guard {
  readonly key: string;
  readonly value: string;
  readonly reach: Reach;
}

const known = new WeakMap<Settings, readonly Guard[]>();

/** The guarded settings that are not at their default. Most sessions have none, and their queries are not walked. */
function guardsOf(settings: Settings): readonly Guard[] {
  const guards =
    known.get(settings) ??
    Object.entries(GUARDED).flatMap(([name, [, reach]]) => {
      const key = fullKey(name);
      const value = settings.overrides[key];
      const isDefault = value === undefined || value === builtInDefault(key) || LIKE_DEFAULT[key]?.includes(value);
      return isDefault ? [] : [{ key, value, reach }];
    });
  known.set(settings, guards);
  return guards;
}

function refusal(settings: Settings, facts: () => QueryFacts): QueryError | undefined {
  const guards = guardsOf(settings);
  if (guards.length === 0) return undefined;
  const query = { ...facts(), settings };
  const guard = guards.find(({ reach }) => reach(query));
  return guard && unsupported(`this query while ${guard.key} is '${guard.value}'; unset that setting to run it`);
}

/** Refuses a statement that an unimplemented setting could change. Call it before analysis, and again with its result. */
export function requireUnaffected(settings: Settings, written: RelationNode | Command, analysed?: Relation): void {
  const error = refusal(settings, () => ({ written: writtenNodes(written), ...(analysed && analysedParts(analysed)) }));
  if (error) throw error;
}

/** The failure, or a refusal if Spark might not have failed under these settings. */
export function failureUnder(settings: Settings, failure: QueryError): QueryError {
  return refusal(settings, () => ({ failure })) ?? failure;
}
