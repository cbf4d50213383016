import { indexError } from "../../errors/query-error.js";
import type { Expression } from "../../plan/expression.js";
import { BINARY, LONG } from "../../types/data-type.js";
import { quoteType } from "../../types/type-names.js";
import { type AggregateFunction, aggregate, type CallBinder, scalar } from "../definition.js";
import type { Description } from "./clauses.js";
import { folding } from "./folding.js";
import { stepwise } from "./stepwise.js";

const BYTES = 4096;
const BITS = BigInt(BYTES * 8);

function requireBitmap(args: readonly Expression[], binder: CallBinder) {
  if (args[0].type.kind !== "binary") throw binder.unexpectedType(0, quoteType(BINARY));
  return args;
}

export const bitmapBucketNumber = scalar({
  name: "bitmap_bucket_number",
  doc: "Which bitmap of 32,768 bits stands for an integer.",
  example: ["bitmap_bucket_number(40000)", "2"],
  params: { value: LONG },
  returns: LONG,
  evaluate: (value: bigint) => (value > 0n ? 1n + (value - 1n) / BITS : value / BITS),
});

export const bitmapBitPosition = scalar({
  name: "bitmap_bit_position",
  doc: "Which bit of its bitmap stands for an integer.",
  example: ["bitmap_bit_position(40000)", "7231"],
  params: { value: LONG },
  returns: LONG,
  evaluate: (value: bigint) => (value > 0n ? value - 1n : -value) % BITS,
});

export const bitmapCount = scalar({
  name: "bitmap_count",
  doc: "The number of bits that are set in a bitmap.",
  example: ["bitmap_count(X'F001')", "5"],
  params: { bitmap: "any" },
  coerce: requireBitmap,
  returns: LONG,
  evaluate(bitmap: Uint8Array) {
    let count = 0;
    for (const byte of bitmap) for (let rest = byte; rest !== 0; rest &= rest - 1) count++;
    return BigInt(count);
  },
});

function noSuchBit(position: bigint) {
  const parameters = { bitPosition: String(position), bitmapNumBytes: String(BYTES), bitmapNumBits: String(BITS) };
  return indexError("INVALID_BITMAP_POSITION", `A bitmap of ${BITS} bits has no bit ${position}.`, parameters);
}

export const bitmapConstructAgg = aggregate({
  name: "bitmap_construct_agg",
  doc: "A bitmap with the bits at the positions set.",
  example: ["SELECT bitmap_count(bitmap_construct_agg(x)) FROM VALUES (1), (1), (9) t(x)", "2"],
  params: { position: LONG },
  returns: BINARY,
  nullable: false,
  ignoresRepeats: true,
  ...stepwise<Uint8Array>(
    () => ({
      start: () => new Uint8Array(BYTES),
      add(bitmap, position: bigint) {
        if (position < 0n || position >= BITS) throw noSuchBit(position);
        bitmap[Number(position) >> 3] |= 1 << (Number(position) & 7);
        return bitmap;
      },
      finish: ([bitmap]) => bitmap.slice(),
    }),
    { inPartials: false },
  ),
});

function combination(
  neutral: number,
  combine: (a: number, b: number) => number,
  description: Description,
): AggregateFunction {
  return aggregate({
    ...description,
    params: { bitmap: "any" },
    coerce: requireBitmap,
    returns: BINARY,
    nullable: false,
    ...folding(() => (bitmaps: readonly Uint8Array[]) => {
      const combined = new Uint8Array(BYTES).fill(neutral);
      for (const bitmap of bitmaps) {
        for (let i = 0; i < BYTES; i++) combined[i] = combine(combined[i], i < bitmap.length ? bitmap[i] : 0);
      }
      return combined;
    }),
  });
}

export const bitmapOrAgg = combination(0, (a, b) => a | b, {
  name: "bitmap_or_agg",
  doc: "The bitmap of the bits that are set in some of the bitmaps.",
  example: ["SELECT bitmap_count(bitmap_or_agg(x)) FROM VALUES (X'03'), (X'05') t(x)", "3"],
});

export const bitmapAndAgg = combination(0xff, (a, b) => a & b, {
  name: "bitmap_and_agg",
  doc: "The bitmap of the bits that are set in all of the bitmaps.",
  example: ["SELECT bitmap_count(bitmap_and_agg(x)) FROM VALUES (X'03'), (X'05') t(x)", "1"],
});
