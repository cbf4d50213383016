// A theta sketch is the hashes below a threshold, theta. A tuple sketch has a summary beside each. Its entries are
// stored in the order of DataSketches' hash table, which is kept here since it decides how their doubles add up.

/** Hashes have 63 bits, so a sketch with this theta holds them all. */
export const MAX_THETA = 2n ** 63n - 1n;

export interface Entry {
  readonly hash: bigint;
  /** For a tuple sketch: the summary, and the index of the mode that made it. */
  readonly value: number;
  readonly mode: number;
}

export interface Sample {
  readonly theta: bigint;
  /** Whether nothing was ever counted, which says more than having no entries. */
  readonly isEmpty: boolean;
  readonly entries: readonly Entry[];
}

/** Makes one entry of two that have the same hash. */
export type Combine = (a: Entry, b: Entry) => Entry;

export const NO_SAMPLE: Sample = { theta: MAX_THETA, isEmpty: true, entries: [] };

type Slots = (Entry | undefined)[];

const least = (a: bigint, b: bigint) => (a < b ? a : b);

export function samplingRate({ theta }: Sample): number {
  return Number(theta) / Number(MAX_THETA);
}

export function estimateOf(sample: Sample): number {
  return sample.entries.length / samplingRate(sample);
}

/** The slot that holds a hash, or the free one that would. */
function slotOf(slots: Slots, hash: bigint): number {
  const [bits, mask] = [Number(hash & 0xfffffffffn), slots.length - 1];
  const stride = 2 * (Math.floor(bits / slots.length) & 127) + 1;
  let at = bits & mask;
  while (slots[at] && slots[at]?.hash !== hash) at = (at + stride) & mask;
  return at;
}

function laidOut(entries: readonly Entry[], size: number): Slots {
  const slots: Slots = Array(size).fill(undefined);
  for (const entry of entries) slots[slotOf(slots, entry.hash)] = entry;
  return slots;
}

const filled = (slots: Slots) => slots.filter((entry) => entry !== undefined);

function below({ entries, isEmpty }: Sample, theta: bigint): Sample {
  return { theta, isEmpty, entries: entries.filter(({ hash }) => hash < theta) };
}

/** Lowers theta until at most `count` entries are left. */
function trimmed(sample: Sample, count: number): Sample {
  if (sample.entries.length <= count) return sample;
  return below(sample, BigUint64Array.from(sample.entries, ({ hash }) => hash).sort()[count]);
}

/** Keeps the entries with the 2^lgK least hashes, of those that it is given one by one or in other sketches. */
export class Sampler {
  private slots: Slots;
  private count = 0;
  private isEmpty = true;
  private theta = MAX_THETA;
  private mergedTheta = MAX_THETA;

  constructor(
    private readonly lgK: number,
    private readonly combine: Combine,
  ) {
    // The table grows eightfold, and must come to twice the nominal number of entries.
    this.slots = laidOut([], 2 ** (5 + ((lgK - 4) % 3)));
  }

  add(entry: Entry): void {
    const { slots, lgK } = this;
    this.isEmpty = false;
    if (entry.hash >= this.theta) return;
    const at = slotOf(slots, entry.hash);
    const known = slots[at];
    slots[at] = known ? this.combine(known, entry) : entry;
    const isFullSize = slots.length > 2 ** lgK;
    if (known || ++this.count <= slots.length * (isFullSize ? 15 / 16 : 1 / 2)) return;
    const { entries, theta } = trimmed(this.all(), 2 ** lgK);
    [this.slots, this.count, this.theta] = [
      laidOut(entries, slots.length * (isFullSize ? 1 : 8)),
      entries.length,
      theta,
    ];
  }

  merge({ theta, isEmpty, entries }: Sample): this {
    if (isEmpty) return this;
    [this.isEmpty, this.mergedTheta] = [false, least(this.mergedTheta, theta)];
    for (const entry of entries) this.add(entry);
    return this;
  }

  /** With up to twice the nominal number of entries. */
  all(): Sample {
    return { theta: this.theta, isEmpty: this.isEmpty, entries: filled(this.slots) };
  }

  result(): Sample {
    return trimmed(below(this.all(), least(this.theta, this.mergedTheta)), 2 ** this.lgK);
  }
}

export function unionOf(samples: readonly Sample[], lgK: number, combine: Combine): Sample {
  return samples.reduce((union, sample) => union.merge(sample), new Sampler(lgK, combine)).result();
}

export function intersectionOf(samples: readonly Sample[], combine: Combine): Sample {
  if (samples.length === 0 || samples.some(({ isEmpty }) => isEmpty)) return NO_SAMPLE;
  const common = samples.reduce((known, { theta, entries }) => {
    const byHash = new Map(known.entries.map((entry) => [entry.hash, entry]));
    const matches = entries.flatMap((entry) => {
      const match = byHash.get(entry.hash);
      return match ? [combine(match, entry)] : [];
    });
    return { theta: least(known.theta, theta), isEmpty: false, entries: matches };
  });
  const size = Math.max(16, 2 ** Math.ceil(Math.log2(Math.ceil(common.entries.length / 0.75))));
  return { ...common, entries: filled(laidOut(common.entries, size)) };
}

export function differenceOf(a: Sample, b: Sample): Sample {
  if (a.isEmpty || b.isEmpty) return a;
  const [theta, excluded] = [least(a.theta, b.theta), new Set(b.entries.map(({ hash }) => hash))];
  const entries = below(a, theta).entries.filter(({ hash }) => !excluded.has(hash));
  return { theta, isEmpty: entries.length === 0 && theta === MAX_THETA, entries };
}
