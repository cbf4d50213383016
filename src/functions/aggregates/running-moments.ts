import type { Partials } from "../definition.js";
import { countOf } from "./totals.js";

// The order of the operations here is Spark's, so the last bits are too.

/** The sums of the second, third and fourth powers of the distances from the mean. */
export interface Moments {
  readonly n: number;
  readonly mean: number;
  readonly m2: number;
  readonly m3: number;
  readonly m4: number;
}

export function momentsOf(partials: Partials): Moments {
  return partials.map(runningMoments).reduce(mergedMoments);
}

/** One pass, after Welford and Terriberry. */
function runningMoments(values: readonly number[]): Moments {
  let [n, mean, m2, m3, m4] = [0, 0, 0, 0, 0];
  for (const value of values) {
    const delta = value - mean;
    const step = delta / ++n;
    const [deltaSquared, stepSquared] = [delta * delta, step * step];
    mean += step;
    m2 += delta * (delta - step);
    m3 = m3 - 3 * step * m2 + delta * (deltaSquared - stepSquared);
    m4 = m4 - 4 * step * m3 - 6 * stepSquared * m2 + delta * (delta * deltaSquared - step * stepSquared);
  }
  return { n, mean, m2, m3, m4 };
}

/** Pébay's formulas for two sets of values taken together. */
export function mergedMoments(a: Moments, b: Moments): Moments {
  const n = a.n + b.n;
  const delta = b.mean - a.mean;
  const step = n === 0 ? 0 : delta / n;
  return {
    n,
    mean: a.mean + step * b.n,
    m2: a.m2 + b.m2 + delta * step * a.n * b.n,
    m3: a.m3 + b.m3 + step * step * delta * a.n * b.n * (a.n - b.n) + 3 * step * (a.n * b.m2 - b.n * a.m2),
    m4:
      a.m4 +
      b.m4 +
      step * step * step * delta * a.n * b.n * (a.n * a.n - a.n * b.n + b.n * b.n) +
      6 * step * step * (a.n * a.n * b.m2 + b.n * b.n * a.m2) +
      4 * step * (a.n * b.m3 - b.n * a.m3),
  };
}

/** The means of two series, and the sums of the products of their distances from those. */
export interface JointMoments {
  readonly n: number;
  readonly meanX: number;
  readonly meanY: number;
  readonly xy: number;
  readonly xx: number;
  readonly yy: number;
}

export function jointMomentsOf(xs: Partials, ys: Partials): JointMoments {
  return xs.map((part, i) => runningJointMoments(part, ys[i])).reduce(mergedJointMoments);
}

function runningJointMoments(xs: readonly number[], ys: readonly number[]): JointMoments {
  let [n, meanX, meanY, xy, xx, yy] = [0, 0, 0, 0, 0, 0];
  xs.forEach((x, i) => {
    const y = ys[i];
    const [dx, dy] = [x - meanX, y - meanY];
    n++;
    meanX += dx / n;
    meanY += dy / n;
    xy += dx * (y - meanY);
    xx += dx * (x - meanX);
    yy += dy * (y - meanY);
  });
  return { n, meanX, meanY, xy, xx, yy };
}

export function mergedJointMoments(a: JointMoments, b: JointMoments): JointMoments {
  const n = a.n + b.n;
  const [dx, dy] = [b.meanX - a.meanX, b.meanY - a.meanY];
  const [stepX, stepY] = n === 0 ? [0, 0] : [dx / n, dy / n];
  return {
    n,
    meanX: a.meanX + stepX * b.n,
    meanY: a.meanY + stepY * b.n,
    xy: a.xy + b.xy + dx * stepY * a.n * b.n,
    xx: a.xx + b.xx + dx * stepX * a.n * b.n,
    yy: a.yy + b.yy + dy * stepY * a.n * b.n,
  };
}

/** What the statistics of pairs are made from. Each is computed only if it is asked for. */
export interface PairMoments {
  readonly n: number;
  yx(): JointMoments;
  xy(): JointMoments;
  y(): Moments;
  x(): Moments;
}

export function pairMomentsOf(y: Partials, x: Partials): PairMoments {
  return {
    n: countOf(y),
    yx: () => jointMomentsOf(y, x),
    xy: () => jointMomentsOf(x, y),
    y: () => momentsOf(y),
    x: () => momentsOf(x),
  };
}
