// Running moments as the values that a streaming aggregation stores.
import type { AggregateCall } from "../../plan/expression.js";
import { arrayType, DOUBLE } from "../../types/data-type.js";
import type { Summary } from "../definition.js";
import {
  type JointMoments,
  jointMomentsOf,
  type Moments,
  mergedJointMoments,
  mergedMoments,
  momentsOf,
  type PairMoments,
  pairMomentsOf,
} from "./running-moments.js";

type Numbers = readonly number[];

const NUMBERS = arrayType(DOUBLE);

const moments = ([n, mean, m2, m3, m4]: Numbers): Moments => ({ n, mean, m2, m3, m4 });
const joint = ([n, meanX, meanY, xy, xx, yy]: Numbers): JointMoments => ({ n, meanX, meanY, xy, xx, yy });
const ofMoments = ({ n, mean, m2, m3, m4 }: Moments) => [n, mean, m2, m3, m4];
const ofJoint = ({ n, meanX, meanY, xy, xx, yy }: JointMoments) => [n, meanX, meanY, xy, xx, yy];

// Spark merges into an empty buffer at each of its steps, which shows in the last bits.
const merged = (parts: readonly Numbers[]) => parts.map(moments).reduce(mergedMoments, momentsOf([[]]));
const mergedJoint = (parts: readonly Numbers[]) =>
  parts.map(joint).reduce(mergedJointMoments, jointMomentsOf([[]], [[]]));

export function momentSummary(formula: (moments: Moments) => number | null): Summary {
  return {
    type: NUMBERS,
    of: (values: Numbers) => ofMoments(momentsOf([[], values])),
    merge: (parts: readonly Numbers[]) => ofMoments(merged(parts)),
    result: (summary: Numbers) => (summary[0] > 0 ? formula(merged([summary])) : null),
  };
}

export type PairFormula = (pairs: PairMoments, call: AggregateCall) => number | null;

export function pairSummary(formula: PairFormula, call: AggregateCall): Summary {
  const pairsOf = (parts: readonly (readonly Numbers[])[]): PairMoments => ({
    n: parts.reduce((total, [[n]]) => total + n, 0),
    yx: () => mergedJoint(parts.map((part) => part[0])),
    xy: () => mergedJoint(parts.map((part) => part[1])),
    y: () => merged(parts.map((part) => part[2])),
    x: () => merged(parts.map((part) => part[3])),
  });
  const stored = ({ yx, xy, y, x }: PairMoments) => [ofJoint(yx()), ofJoint(xy()), ofMoments(y()), ofMoments(x())];
  return {
    type: arrayType(NUMBERS),
    of: (y: Numbers, x: Numbers) => stored(pairMomentsOf([[], y], [[], x])),
    merge: (parts: readonly (readonly Numbers[])[]) => stored(pairsOf(parts)),
    result: (summary: readonly Numbers[]) => (summary[0][0] > 0 ? formula(pairsOf([summary]), call) : null),
  };
}
