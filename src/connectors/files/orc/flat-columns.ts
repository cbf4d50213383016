// Readers of the values that are not NULL, for columns that hold no others.
import { ByteWriter } from "../../../functions/documents/bytes/byte-writer.js";
import { fromJulian } from "../../../functions/documents/calendars.js";
import type { PackedVector, Vector } from "../../../types/batch.js";
import { FIRST_MODERN_SECOND } from "../../../types/datetime/ancient-zones.js";
import { fitsLong, MICROS_PER_SECOND } from "../../../types/datetime/micros.js";
import { fromJulianDays, microsOf } from "../../../types/datetime/rebase.js";
import { hostZone } from "../../../types/datetime/zones.js";
import { powerOfTen, rescale } from "../../../types/decimal.js";
import { reserveBytes } from "../../../types/memory.js";
import { BitDecoder, ByteDecoder } from "./byte-decoder.js";
import type { OrcType } from "./footer.js";
import { IntegerDecoder } from "./integer-decoder.js";
import type { StreamKind } from "./messages.js";
import { damaged } from "./protobuf.js";
import type { Stream } from "./streams.js";
import type { Stripe } from "./stripe.js";
import { decodeNanos, firstSecondIn, isRoundedUp, zoneShift } from "./timestamps.js";

/** Gives the column's next values. */
export type ReadVector = (count: number) => Vector;

/** Up to here, a count of microseconds is exact in a double. */
const MOST_EXACT_SECOND = 9e9;
/** A varint of 128 bits. */
const MOST_DECIMAL_BYTES = 19;

const SMALL_FACTORS = Array.from({ length: 16 }, (_, places) => Number(powerOfTen(places)));

const packed = ({ buffer }: ArrayBufferView): PackedVector => ({ data: new Uint8Array(buffer) });

export function flatReader(column: OrcType, stripe: Stripe, isJulian: boolean): ReadVector {
  const data = stripe.stream(column, "data");
  const integers = new IntegerDecoder(data, true, stripe.encoding(column).isV2);
  switch (column.kind) {
    case "boolean": {
      const bits = new BitDecoder(data);
      return (count) => Array.from(bits.next(count), Boolean);
    }
    case "byte": {
      const bytes = new ByteDecoder(data);
      return (count) => packed(bytes.next(count));
    }
    case "short":
      return (count) => packed(new Int16Array(lowWords(integers.next(count))));
    case "int":
      return (count) => packed(lowWords(integers.next(count)));
    case "long":
      return (count) => packed(integers.next(count));
    case "date":
      return (count) => {
        const days = lowWords(integers.next(count));
        for (let i = 0; isJulian && i < count; i++) days[i] = fromJulianDays(days[i]);
        return packed(days);
      };
    case "float":
    case "double":
      // The copy is aligned.
      return (count) => packed(new Uint8Array(data.next(count * (column.kind === "float" ? 4 : 8))));
    case "timestamp":
    case "instant":
      return timestampReader(column, stripe, integers, isJulian);
    case "decimal":
      return decimalReader(column, data, integerStream(column, stripe, "secondary", true));
    default:
      return bytesReader(column, stripe, data);
  }
}

export function integerStream(column: OrcType, stripe: Stripe, kind: StreamKind, isSigned = false): IntegerDecoder {
  return new IntegerDecoder(stripe.stream(column, kind), isSigned, stripe.encoding(column).isV2);
}

/** Where each of some strings or lists starts, and where the last ends, from their lengths. */
export function offsetsOf(lengths: Int32Array): Int32Array {
  const offsets = new Int32Array(lengths.length / 2 + 1);
  for (let i = 1; i < offsets.length; i++) {
    offsets[i] = offsets[i - 1] + lengths[2 * i - 2];
    if (offsets[i] < offsets[i - 1] || lengths[2 * i - 1] !== 0) throw damaged("its lengths add up to over 2 GB");
  }
  return offsets;
}

function lowWords(words: Int32Array): Int32Array {
  const low = new Int32Array(words.length / 2);
  for (let i = 0; i < low.length; i++) low[i] = words[2 * i];
  return low;
}

function numberAt(words: Int32Array, i: number): number {
  return words[2 * i + 1] * 2 ** 32 + (words[2 * i] >>> 0);
}

function bytesReader(column: OrcType, stripe: Stripe, data: Stream): ReadVector {
  const { dictionarySize, isV2 } = stripe.encoding(column);
  const lengths = integerStream(column, stripe, "length");
  if (dictionarySize === undefined)
    return (count) => {
      const offsets = offsetsOf(lengths.next(count));
      return { offsets, data: data.next(offsets[count]) };
    };
  const dictionary = stripe.stream(column, "dictionary").rest();
  // Its entries differ, so only one can be empty.
  const starts = dictionarySize <= dictionary.length + 1 ? offsetsOf(lengths.next(dictionarySize)) : undefined;
  if (!starts || starts[dictionarySize] > dictionary.length) throw damaged("a dictionary is cut short");
  const [indexes, bytes] = [new IntegerDecoder(data, false, isV2), new ByteWriter()];
  return (count) => {
    const [words, offsets] = [indexes.next(count), new Int32Array(count + 1)];
    for (let i = 0; i < count; i++) {
      const entry = words[2 * i];
      if (entry >>> 0 >= dictionarySize) throw damaged("a value is not in its dictionary");
      bytes.bytes(dictionary, starts[entry], starts[entry + 1]);
      offsets[i + 1] = bytes.length;
    }
    return { offsets, data: bytes.take() };
  };
}

function timestampReader(column: OrcType, stripe: Stripe, data: IntegerDecoder, isJulian: boolean): ReadVector {
  const fractions = integerStream(column, stripe, "secondary");
  const isInstant = column.kind === "instant";
  const writerZone = isInstant ? "UTC" : stripe.timeZone || hostZone();
  const [first, shift] = [firstSecondIn(writerZone), isInstant ? undefined : zoneShift(writerZone, hostZone())];
  const calendar = fromJulian(hostZone());
  return (count) => {
    const [words, stored] = [data.next(count), fractions.next(count)];
    const longs = new BigInt64Array(words.buffer);
    for (let i = 0; i < count; i++) {
      const nanos = decodeNanos(numberAt(stored, i));
      const written = numberAt(words, i) + first;
      const exact = isRoundedUp(written, nanos) ? written - 1 : written;
      const seconds = shift ? shift(exact) : exact;
      const fraction = Math.floor(nanos / 1000);
      if (seconds >= FIRST_MODERN_SECOND && seconds < MOST_EXACT_SECOND) {
        const micros = seconds * MICROS_PER_SECOND + fraction;
        words[2 * i] = micros;
        words[2 * i + 1] = Math.floor(micros / 2 ** 32);
        continue;
      }
      const micros = microsOf(seconds) + BigInt(fraction);
      if (!fitsLong(micros)) throw damaged("a timestamp is out of range");
      longs[i] = isJulian ? calendar.micros(micros) : micros;
    }
    return packed(words);
  };
}

/** Each value has a scale of its own. One with too many digits for the column is NULL. */
function decimalReader({ precision, scale }: OrcType, data: Stream, scales: IntegerDecoder): ReadVector {
  const limit = powerOfTen(precision);
  const exactLimit = Math.min(Number(limit), Number.MAX_SAFE_INTEGER);
  const fitted = (written: bigint, writtenScale: number) => {
    if (Math.abs(writtenScale) > 100) throw damaged("a decimal's scale is out of range");
    const unscaled = rescale(written, writtenScale, scale);
    return unscaled < limit && unscaled > -limit ? unscaled : null;
  };
  return (count) => {
    reserveBytes(count * MOST_DECIMAL_BYTES);
    data.fill(count * MOST_DECIMAL_BYTES);
    const [own, values] = [scales.next(count), new Array<bigint | null>(count)];
    for (let i = 0; i < count; i++) {
      const written = readUnscaled(data);
      // Most values need no arithmetic on BigInts, which takes several times as long.
      const small =
        typeof written === "number" ? written * (SMALL_FACTORS[scale - own[2 * i]] ?? Number.NaN) : Number.NaN;
      values[i] = Math.abs(small) < exactLimit ? BigInt(small) : fitted(BigInt(written), own[2 * i]);
    }
    return values;
  };
}

/** A zigzag varint of up to 128 bits. The first seven bytes fit a double. */
function readUnscaled(input: Stream): number | bigint {
  let small = 0;
  for (let factor = 1; factor < 2 ** 49; factor *= 128) {
    const byte = input.byte();
    small += (byte & 0x7f) * factor;
    if (byte < 0x80) return small & 1 ? -(small + 1) / 2 : small / 2;
  }
  let large = BigInt(small);
  for (let shift = 49n; shift < 7 * MOST_DECIMAL_BYTES; shift += 7n) {
    const byte = input.byte();
    large |= BigInt(byte & 0x7f) << shift;
    if (byte < 0x80) return (large >> 1n) ^ -(large & 1n);
  }
  throw damaged("a decimal is longer than 128 bits");
}
