// Spark broadcasts the small side of a join, and streams the other past it. That decides the order of the rows. It is
// settled here and not by the optimizer, so that it is the same in every query that uses the DataFrame.
import type { Join, JoinType } from "../../plan/plan.js";
import { allOperators } from "../../plan/references.js";
import { sizeInBytes } from "../../plan/statistics.js";
import { isClassic, type Settings } from "../../types/settings.js";
import { relationOf, type Scope } from "../names/scope.js";

type Side = NonNullable<Join["buildSide"]>;

const DEFAULT_THRESHOLD = 10 << 20;

/** A side that the join pads with NULLs, or only tests for a match. The right comes first, since it wins a tie. */
const CAN_BUILD: Record<JoinType, readonly Side[]> = {
  inner: ["right", "left"],
  cross: ["right", "left"],
  left: ["right"],
  semi: ["right"],
  anti: ["right"],
  right: ["left"],
  full: [],
};

export function buildSideOf(type: JoinType, left: Scope, right: Scope, settings: Settings): Side | undefined {
  const sides = CAN_BUILD[type].map((side) => {
    const scope = side === "left" ? left : right;
    return { side, isHinted: isHinted(scope), size: sizeOf(scope, settings) };
  });
  const hinted = sides.filter((side) => side.isHinted);
  const candidates = hinted.length > 0 ? hinted : sides.filter(({ size }) => size <= thresholdOf(settings));
  return candidates.toSorted((a, b) => a.size - b.size || 0).at(0)?.side;
}

function isHinted(side: Scope): boolean {
  let scope = side;
  while (!scope.isBroadcast && scope.inputs?.length === 1) [scope] = scope.inputs;
  return scope.isBroadcast === true;
}

/** A classic session holds local rows in an RDD, whose size it does not know. */
function sizeOf(scope: Scope, settings: Settings): number {
  const isUnknown = isClassic(settings) && [...allOperators(scope.plan)].some(({ kind }) => kind === "rows");
  return isUnknown ? Number.POSITIVE_INFINITY : sizeInBytes(relationOf(scope));
}

function thresholdOf({ overrides }: Settings): number {
  const [, count, unit] =
    /^\s*(-?\d+)\s*([kmgtp]?)/i.exec(overrides["spark.sql.autoBroadcastJoinThreshold"] ?? "") ?? [];
  return count === undefined
    ? DEFAULT_THRESHOLD
    : Number(count) * 1024 ** (unit ? "kmgtp".indexOf(unit.toLowerCase()) + 1 : 0);
}
