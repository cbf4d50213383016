import type { DoubleRuns } from "../definition.js";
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

export function momentsOf(partials: DoubleRuns): Moments {
  return partials.map(runningMoments).reduce(mergedMoments);
}

/** One pass, after Welford and Terriberry. */
export class RunningMoments implements Moments {
  n = 0;
  mean = 0;
  m2 = 0;
  m3 = 0;
  m4 = 0;

  add(value: number): void {
    const delta = value - this.mean;
    const step = delta / ++this.n;
    const deltaSquared = delta * delta;
    const stepSquared = step * step;
    this.mean += step;
    this.m2 += delta * (delta - step);
    this.m3 = this.m3 - 3 * step * this.m2 + delta * (deltaSquared - stepSquared);
    this.m4 =
      this.m4 - 4 * step * this.m3 - 6 * stepSquared * this.m2 + delta * (delta * deltaSquared - step * stepSquared);
  }
}

function runningMoments(values: ArrayLike<number>): Moments {
  const moments = new RunningMoments();
  for (let i = 0; i < values.length; i++) moments.add(values[i]);
  return moments;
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

export function jointMomentsOf(xs: DoubleRuns, ys: DoubleRuns): JointMoments {
  return xs.map((part, i) => runningJointMoments(part, ys[i])).reduce(mergedJointMoments);
}

class RunningJointMoments implements JointMoments {
  n = 0;
  meanX = 0;
  meanY = 0;
  xy = 0;
  xx = 0;
  yy = 0;

  add(x: number, y: number): void {
    const dx = x - this.meanX;
    const dy = y - this.meanY;
    this.n++;
    this.meanX += dx / this.n;
    this.meanY += dy / this.n;
    this.xy += dx * (y - this.meanY);
    this.xx += dx * (x - this.meanX);
    this.yy += dy * (y - this.meanY);
  }
}

function runningJointMoments(xs: ArrayLike<number>, ys: ArrayLike<number>): JointMoments {
  const moments = new RunningJointMoments();
  for (let i = 0; i < xs.length; i++) moments.add(xs[i], ys[i]);
  return moments;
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

export function pairMomentsOf(y: DoubleRuns, x: DoubleRuns): PairMoments {
  return {
    n: countOf(y),
    yx: () => jointMomentsOf(y, x),
    xy: () => jointMomentsOf(x, y),
    y: () => momentsOf(y),
    x: () => momentsOf(x),
  };
}

/** The same for pairs that come one at a time. */
export function runningPairMoments(): { add(y: number, x: number): void; moments(): PairMoments } {
  const [yx, xy] = [new RunningJointMoments(), new RunningJointMoments()];
  const [ofY, ofX] = [new RunningMoments(), new RunningMoments()];
  const parts = { yx: () => yx, xy: () => xy, y: () => ofY, x: () => ofX };
  return {
    add(y, x) {
      yx.add(y, x);
      xy.add(x, y);
      ofY.add(y);
      ofX.add(x);
    },
    moments: () => ({ n: yx.n, ...parts }),
  };
}
