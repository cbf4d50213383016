// The end of an ORC file: a footer with the types and the stripes, a postscript that says how to read it, and that one's length.
import { unsupported } from "../../../errors/query-error.js";
import type { Storage } from "../../../storage/storage.js";
import type { DataFile } from "../listing.js";
import * as orc from "./messages.js";
import { damaged, Message } from "./protobuf.js";
import { type Chunking, orcCodec, Stream } from "./streams.js";

/** Most footers come with the first read. */
const TAIL_BYTES = 16 << 10;
/** A chunk's header has 23 bits for its length. */
const MOST_BLOCK_BYTES = 1 << 23;
const MOST_DEPTH = 500;

/** A column at any depth. Its `id` is its place in a walk of the types from the root. */
export interface OrcType {
  readonly id: number;
  readonly kind: orc.TypeKind;
  readonly children: readonly OrcType[];
  readonly names: readonly string[];
  readonly precision: number;
  readonly scale: number;
  /** The name of the Spark type that it stands for, if the writer noted one. */
  readonly note: string | undefined;
}

export interface StripeInfo {
  readonly start: number;
  readonly footerStart: number;
  readonly end: number;
  readonly rows: number;
}

export interface Footer extends Chunking {
  readonly root: OrcType;
  readonly stripes: readonly StripeInfo[];
  /** Whether days before 1582 are counted by the Julian calendar, as Spark and Hive write them. */
  readonly isJulian: boolean;
}

export async function readFooter({ path, size }: DataFile, storage: Storage): Promise<Footer> {
  const tail = await storage.readAll(path, { start: Math.max(size - TAIL_BYTES, 0), end: size });
  const scriptLength = 1 + (tail.at(-1) ?? 0);
  const script = tail.subarray(-scriptLength, -1);
  if (!script.toString("latin1").endsWith(orc.MAGIC)) throw damaged("it does not end as one does");
  const postscript = new Message(script);
  const compression = orc.COMPRESSIONS.at(postscript.number(orc.POSTSCRIPT.compression));
  const blockSize = postscript.number(orc.POSTSCRIPT.blockSize, 256 << 10);
  const length = postscript.number(orc.POSTSCRIPT.footerLength) + scriptLength;
  if (!compression || blockSize > MOST_BLOCK_BYTES || length > size) throw damaged("its postscript is damaged");
  const chunking = { blockSize, codec: await orcCodec(compression) };
  const whole = length <= tail.length ? tail : await storage.readAll(path, { start: size - length, end: size });
  const footer = new Message(new Stream(whole.subarray(-length, -scriptLength), chunking).rest());
  if (footer.messages(orc.FOOTER.encryption).length > 0) throw unsupported("ORC files with encrypted columns");
  return {
    ...chunking,
    root: typeTree(footer.messages(orc.FOOTER.types)),
    stripes: footer.messages(orc.FOOTER.stripes).map((stripe) => stripeInfo(stripe, size)),
    isJulian: footer.number(orc.FOOTER.calendar) !== orc.CALENDARS.gregorian,
  };
}

function stripeInfo(stripe: Message, fileSize: number): StripeInfo {
  const start = stripe.number(orc.STRIPE.offset);
  const footerStart = start + stripe.number(orc.STRIPE.indexLength) + stripe.number(orc.STRIPE.dataLength);
  const [end, rows] = [footerStart + stripe.number(orc.STRIPE.footerLength), stripe.number(orc.STRIPE.rows)];
  if (end > fileSize || rows >= 2 ** 31) throw damaged("a stripe lies outside it");
  return { start, footerStart, end, rows };
}

function typeTree(types: readonly Message[]): OrcType {
  let next = 0;
  function typeAt(id: number, depth: number): OrcType {
    const type = id === next++ && depth <= MOST_DEPTH ? types.at(id) : undefined;
    const kind = type && orc.TYPE_KINDS.at(type.number(orc.TYPE.kind));
    if (!type || !kind) throw damaged("its types are damaged");
    const children = type.numbers(orc.TYPE.children).map((child) => typeAt(child, depth + 1));
    const names = type.texts(orc.TYPE.names);
    const counts: Partial<Record<orc.TypeKind, number>> = { list: 1, map: 2, struct: names.length };
    if (kind !== "union" && children.length !== (counts[kind] ?? 0)) throw damaged("its types are damaged");
    // Hive 0.11 gave decimals no precision.
    const precision = type.number(orc.TYPE.precision) || 38;
    const scale = type.number(orc.TYPE.scale, type.number(orc.TYPE.precision) === 0 ? 10 : 0);
    const noted = type.messages(orc.TYPE.attributes).find((pair) => pair.text(orc.PAIR.key) === orc.SQL_TYPE_NOTE);
    return { id, kind, children, names, precision, scale, note: noted?.text(orc.PAIR.value) };
  }
  return typeAt(0, 0);
}
