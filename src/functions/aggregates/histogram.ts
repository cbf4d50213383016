import type { AggregateCall, Expression } from "../../plan/expression.js";
import { arrayType, type DataType, DOUBLE, field, INTEGER, structType } from "../../types/data-type.js";
import { comparator } from "../../types/ordering.js";
import { isEnabled, type Settings } from "../../types/settings.js";
import type { Value } from "../../types/value.js";
import { spend } from "../../types/work.js";
import { outOfRange, unexpectedNull } from "../collections/operands.js";
import { aggregate, literalArgument, type Partials } from "../definition.js";
import { JavaRandom } from "../math/java-random.js";
import { constant } from "../parameters.js";
import { fromDouble, MEASURABLE, toDouble } from "./as-double.js";

interface Bin {
  centre: number;
  height: number;
}

/** Spark breaks ties between equally close bins with `java.util.Random` and this seed. */
const TIE_SEED = 31183n;

const compareDoubles = comparator(DOUBLE);

/** Java's order, in which -0.0 comes before 0.0. */
function compareCentres(a: number, b: number): number {
  return compareDoubles(a, b) || Number(Object.is(b, -0)) - Number(Object.is(a, -0));
}

function mergeClosest(bins: Bin[], random: JavaRandom): void {
  spend(bins.length / 4);
  const gapAfter = (index: number) => bins[index + 1].centre - bins[index].centre;
  let [closest, ties] = [0, 1];
  for (let i = 1; i < bins.length - 1; i++) {
    if (gapAfter(i) < gapAfter(closest)) [closest, ties] = [i, 1];
    else if (gapAfter(i) === gapAfter(closest) && random.nextDouble() <= 1 / ++ties) closest = i;
  }
  const [left, right] = [bins[closest], bins[closest + 1]];
  const height = left.height + right.height;
  const centre = left.centre * (left.height / height) + (right.centre / height) * right.height;
  bins.splice(closest, 2, { centre, height });
}

/** A binary search, as Spark's is, since a NaN stops it wherever it lands. */
function placeOf(centre: number, bins: readonly Bin[]): number {
  let [low, high] = [0, bins.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (bins[middle].centre > centre) high = middle;
    else if (bins[middle].centre < centre) low = middle + 1;
    else return middle;
  }
  return low;
}

/** The streaming histogram of Ben-Haim and Tom-Tov. */
function runningHistogram(mostBins: number): { readonly bins: readonly Bin[]; add(centre: number): void } {
  const bins: Bin[] = [];
  const random = new JavaRandom(TIE_SEED);
  const add = (centre: number) => {
    spend(bins.length / 256);
    const place = placeOf(centre, bins);
    if (bins[place]?.centre === centre) bins[place].height++;
    else bins.splice(place, 0, { centre, height: 1 });
    if (bins.length > mostBins) mergeClosest(bins, random);
  };
  return { bins, add };
}

/** Bins of different partitions stay apart while there is room, even if their centres are equal. */
function histogramOf(partials: Partials, mostBins: number): Bin[] {
  const bins: Bin[] = [];
  const random = new JavaRandom(TIE_SEED);
  for (const values of partials) {
    const own = runningHistogram(mostBins);
    for (const value of values) own.add(value);
    for (const bin of own.bins) bins.push(bin);
    bins.sort((a, b) => compareCentres(a.centre, b.centre));
    while (bins.length > mostBins) mergeClosest(bins, random);
  }
  return bins;
}

function centreType({ type }: Expression, settings: Settings): DataType {
  return isEnabled(settings, "spark.sql.legacy.histogramNumericPropagateInputType", true) ? type : DOUBLE;
}

export const histogramNumeric = aggregate({
  name: "histogram_numeric",
  doc: "An approximate histogram with up to `nb` bins of uneven width, as structs of a centre x and a height y.",
  example: ["SELECT histogram_numeric(x, 2) FROM VALUES (1), (3), (10) t(x)", "[{2, 2.0}, {10, 1.0}]"],
  params: { value: MEASURABLE, nb: constant(INTEGER) },
  returns(args, binder) {
    const bins = literalArgument({ args }, 1);
    if (typeof bins !== "number") throw unexpectedNull("nb", binder);
    if (bins < 2) throw outOfRange("nb", "[2, 2147483647]", String(bins), binder);
    return arrayType(structType([field("x", centreType(args[0], binder.settings)), field("y", DOUBLE)]));
  },
  inPartials: true,
  ordered: true,
  reduce(call) {
    const { measure, mostBins, finish } = partsOf(call);
    return (partials: Partials<Value>) =>
      finish(
        histogramOf(
          partials.map((part) => part.map(measure)),
          mostBins,
        ),
      );
  },
  accumulate: (call) => () => {
    const { measure, mostBins, finish } = partsOf(call);
    const { bins, add } = runningHistogram(mostBins);
    return {
      add: (value: Value) => add(measure(value)),
      result: () => finish(bins.toSorted((a, b) => compareCentres(a.centre, b.centre))),
    };
  },
});

function partsOf({ args, settings }: AggregateCall) {
  const restore = fromDouble(centreType(args[0], settings));
  const finish = (bins: readonly Bin[]) =>
    bins.length === 0 ? null : bins.map(({ centre, height }) => [restore(centre), height]);
  return { measure: toDouble(args[0].type), mostBins: Number(literalArgument({ args }, 1)), finish };
}
