import { internalError } from "../../../errors/query-error.js";
import { ByteWriter } from "../../../functions/documents/bytes/byte-writer.js";
import { toJulian } from "../../../functions/documents/calendars.js";
import { childTypes, type DataType } from "../../../types/data-type.js";
import { epochSeconds } from "../../../types/datetime/micros.js";
import { microsOf, toJulianDays } from "../../../types/datetime/rebase.js";
import { comparator } from "../../../types/ordering.js";
import { typeName } from "../../../types/type-names.js";
import type { MapValue, Row, Value } from "../../../types/value.js";
import * as orc from "./messages.js";
import { encodeMessage } from "./protobuf.js";
import { BitEncoder, RunEncoder, type StreamEncoder } from "./run-encoders.js";
import { encodeNanos, firstSecondIn, isRoundedUp } from "./timestamps.js";
import { NOTED_KINDS, WRITTEN_KINDS } from "./types.js";

/** What the columns of one file share. */
export interface WrittenFile {
  /** Every column, at any depth. Each adds itself, and its place is its id. */
  readonly columns: ColumnWriter[];
  readonly timeZone: string;
  /** About how many bytes have been added. */
  bytes: number;
}

const BYTES_PER_VALUE = 4;

/** Encodes one column's values into its streams, and passes on those of the columns inside it. */
export class ColumnWriter {
  readonly id: number;
  private readonly kind: orc.TypeKind;
  private readonly children: readonly ColumnWriter[];
  private readonly present = new BitEncoder();
  private readonly streams = new Map<orc.StreamKind, StreamEncoder>();
  private readonly addPresent: (value: Value) => void;
  private values = 0;
  private hasNull = false;
  private hasNullInStripe = false;

  constructor(
    private readonly type: DataType,
    private readonly file: WrittenFile,
  ) {
    const kind = WRITTEN_KINDS[type.kind];
    if (!kind) throw internalError(`ORC cannot hold the type ${typeName(type)}.`);
    this.kind = kind;
    this.id = file.columns.push(this) - 1;
    this.children = childTypes(type).map((child) => new ColumnWriter(child, file));
    this.addPresent = (this.nestedAdder() ?? this.flatAdder()) as (value: Value) => void;
  }

  add(value: Value): void {
    this.present.add(value !== null);
    this.file.bytes += BYTES_PER_VALUE;
    if (value === null) this.hasNullInStripe = true;
    else {
      this.values++;
      this.addPresent(value);
    }
  }

  /** Ends a stripe. */
  takeStreams(): [kind: orc.StreamKind, bytes: Buffer][] {
    const all = [["present", this.present] as const, ...this.streams];
    const taken = all.map(([kind, stream]): [orc.StreamKind, Buffer] => [kind, stream.take()]);
    const needed = taken.slice(this.hasNullInStripe ? 0 : 1);
    this.hasNull ||= this.hasNullInStripe;
    this.hasNullInStripe = false;
    return needed;
  }

  typeMessage(): Buffer {
    const { type } = this;
    const note = encodeMessage({ [orc.PAIR.key]: orc.SQL_TYPE_NOTE, [orc.PAIR.value]: typeName(type) });
    return encodeMessage({
      [orc.TYPE.kind]: orc.TYPE_KINDS.indexOf(this.kind),
      [orc.TYPE.children]: this.children.map(({ id }) => id),
      [orc.TYPE.names]: type.kind === "struct" ? type.fields.map(({ name }) => name) : [],
      ...(type.kind === "decimal" && { [orc.TYPE.precision]: type.precision, [orc.TYPE.scale]: type.scale }),
      [orc.TYPE.attributes]: NOTED_KINDS[type.kind] && note,
    });
  }

  statisticsMessage(): Buffer {
    return encodeMessage({ [orc.STATISTICS.values]: this.values, [orc.STATISTICS.hasNull]: Number(this.hasNull) });
  }

  private open<E extends StreamEncoder>(kind: orc.StreamKind, encoder: E): E {
    this.streams.set(kind, encoder);
    return encoder;
  }

  private nestedAdder(): ((value: never) => void) | undefined {
    const { type, children } = this;
    if (type.kind === "struct")
      return (row: Row) => {
        for (let i = 0; i < children.length; i++) children[i].add(row[i]);
      };
    if (type.kind !== "array" && type.kind !== "map") return undefined;
    const lengths = this.open("length", new RunEncoder("unsigned"));
    if (type.kind === "array")
      return (items: Row) => {
        lengths.add(items.length);
        for (const item of items) children[0].add(item);
      };
    // Spark writes a map's entries in the order of their keys.
    const compare = comparator(type.key);
    return ({ keys, values }: MapValue) => {
      lengths.add(keys.length);
      for (const i of [...keys.keys()].sort((a, b) => compare(keys[a], keys[b]))) {
        children[0].add(keys[i]);
        children[1].add(values[i]);
      }
    };
  }

  private flatAdder(): (value: never) => void {
    const { type, kind, file } = this;
    if (kind === "boolean") {
      const bits = this.open("data", new BitEncoder());
      return (value: boolean) => bits.add(value);
    }
    if (kind === "timestamp") return this.timestampAdder();
    if (/^(byte|short|int|long|date)$/.test(kind)) {
      const integers = this.open("data", new RunEncoder(kind === "byte" ? "bytes" : "signed"));
      return (value: number | bigint) => integers.add(kind === "date" ? toJulianDays(Number(value)) : value);
    }
    const data = this.open("data", new ByteWriter());
    if (kind === "float" || kind === "double") return (value: number) => data[kind](value);
    if (type.kind === "decimal") {
      const scales = this.open("secondary", new RunEncoder("signed"));
      return (unscaled: bigint) => {
        data.zigzag(unscaled);
        scales.add(type.scale);
      };
    }
    const lengths = this.open("length", new RunEncoder("unsigned"));
    return (value: string | Uint8Array) => {
      const start = data.length;
      if (typeof value === "string") data.text(value);
      else data.bytes(value);
      lengths.add(data.length - start);
      file.bytes += data.length - start;
    };
  }

  private timestampAdder(): (instant: bigint) => void {
    const data = this.open("data", new RunEncoder("signed"));
    const fractions = this.open("secondary", new RunEncoder("unsigned"));
    const [first, calendar] = [firstSecondIn(this.file.timeZone), toJulian(this.file.timeZone)];
    return (instant) => {
      const micros = calendar.micros(instant);
      const seconds = epochSeconds(micros);
      const nanos = Number(micros - microsOf(seconds)) * 1000;
      data.add((isRoundedUp(seconds, nanos) ? seconds + 1 : seconds) - first);
      fractions.add(encodeNanos(nanos));
    };
  }
}
