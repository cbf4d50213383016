import type { Storage } from "../../../storage/storage.js";
import type { Footer, OrcType, StripeInfo } from "./footer.js";
import * as orc from "./messages.js";
import { damaged, Message } from "./protobuf.js";
import { Stream } from "./streams.js";

/** Streams this close together are fetched in one read. */
const MOST_GAP = 64 << 10;

export interface Encoding {
  /** Whether integers use the second version of run-length encoding. */
  readonly isV2: boolean;
  /** Undefined for a column with no dictionary. */
  readonly dictionarySize: number | undefined;
}

/** The streams of some columns in one stripe. */
export interface Stripe {
  /** Empty if the writer did not say. */
  readonly timeZone: string;
  encoding(column: OrcType): Encoding;
  has(column: OrcType, kind: orc.StreamKind): boolean;
  /** A writer may leave out a stream with no bytes. */
  stream(column: OrcType, kind: orc.StreamKind): Stream;
}

interface Extent {
  readonly key: string;
  readonly start: number;
  readonly end: number;
}

/** Fetches only what `columns` and those inside them need. */
export async function readStripe(
  path: string,
  footer: Footer,
  { start, footerStart, end }: StripeInfo,
  columns: readonly OrcType[],
  storage: Storage,
): Promise<Stripe> {
  const message = new Message(new Stream(await storage.readAll(path, { start: footerStart, end }), footer).rest());
  const ids = new Set(columns.flatMap(idsOf));
  const kinds = Object.values(orc.STREAM_KINDS);
  const runs: Extent[][] = [];
  let at = start;
  for (const stream of message.messages(orc.STRIPE_FOOTER.streams)) {
    const [id, kind] = [stream.number(orc.STREAM.column), stream.number(orc.STREAM.kind)];
    const extent = { key: `${id} ${kind}`, start: at, end: at + stream.number(orc.STREAM.length) };
    at = extent.end;
    if (at > footerStart) throw damaged("a stream lies outside its stripe");
    if (!ids.has(id) || !kinds.includes(kind) || extent.start === at) continue;
    const run = runs.at(-1);
    if (run && extent.start - run[run.length - 1].end <= MOST_GAP) run.push(extent);
    else runs.push([extent]);
  }
  const streams = new Map<string, Buffer>();
  for (const run of runs) {
    const origin = run[0].start;
    const bytes = await storage.readAll(path, { start: origin, end: run[run.length - 1].end });
    for (const extent of run) streams.set(extent.key, bytes.subarray(extent.start - origin, extent.end - origin));
  }
  const encodings = message.messages(orc.STRIPE_FOOTER.encodings);
  const bytesOf = ({ id }: OrcType, kind: orc.StreamKind) => streams.get(`${id} ${orc.STREAM_KINDS[kind]}`);
  return {
    timeZone: message.text(orc.STRIPE_FOOTER.timeZone),
    encoding: ({ id }) => encodingOf(encodings.at(id)),
    has: (column, kind) => bytesOf(column, kind) !== undefined,
    stream: (column, kind) => new Stream(bytesOf(column, kind) ?? Buffer.of(), footer),
  };
}

function idsOf({ id, children }: OrcType): number[] {
  return [id, ...children.flatMap(idsOf)];
}

function encodingOf(message: Message | undefined): Encoding {
  const kind = message && orc.ENCODINGS.at(message.number(orc.ENCODING.kind));
  if (!message || !kind) throw damaged("a column has no known encoding");
  const dictionarySize = kind.startsWith("dictionary") ? message.number(orc.ENCODING.dictionarySize) : undefined;
  return { isV2: kind.endsWith("V2"), dictionarySize };
}
