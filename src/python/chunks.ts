import { writeArrow } from "../arrow/write.js";
import { toJavaString } from "../functions/text/characters.js";
import { type Batch, batchOfRows, batchRows, isPacked, type Vector } from "../types/batch.js";
import { eachString, hasInvalidUtf8 } from "../types/byte-form.js";
import { type Field, structType } from "../types/data-type.js";
import { comparator } from "../types/ordering.js";
import type { Row } from "../types/value.js";
import type { Rows } from "./exchange.js";
import type { DataForm } from "./messages.js";

/**
 * The function is called once for each group, which is slow, so this many groups fill a message however small they are.
 */
export const GROUPS_PER_MESSAGE = 100;

export interface Chunking {
  readonly inputs: readonly (readonly Field[])[];
  readonly batchRows: number;
  readonly timeZone: string;
  readonly data: DataForm;
}

/** Gathers batches into messages of up to `batchRows` rows. The worker splits a batch that is longer by itself. */
export async function* rowChunks(
  input: AsyncIterable<Batch>,
  { inputs, batchRows, timeZone, data }: Chunking,
): AsyncGenerator<Rows> {
  const batches: Batch[] = [];
  const message = (): Rows => ({
    header: { kind: "rows" },
    parts: [writeArrow(inputs[0], batches.splice(0), timeZone)],
  });
  let length = 0;
  for await (const batch of input) {
    if (length > 0 && length + batch.length > batchRows) {
      yield message();
      length = 0;
    }
    batches.push(data === "pickle" ? withJavaStrings(batch, inputs[0]) : batch);
    length += batch.length;
  }
  if (length > 0) yield message();
}

/** Spark pickles a string as Java decodes it, where Arrow keeps the bytes that are not UTF-8. */
function withJavaStrings({ length, columns }: Batch, fields: readonly Field[]): Batch {
  const mended = (vector: Vector, i: number) =>
    !isPacked(vector) && hasInvalidUtf8(vector) ? vector.map(eachString(fields[i].type, toJavaString)) : vector;
  return { length, columns: columns.map(mended) };
}

/** Makes messages of whole groups from inputs that are sorted by their first `keyCount` columns, and pairs them up. */
export async function* groupChunks(
  sorted: readonly AsyncIterable<Batch>[],
  keyCount: number,
  chunking: Chunking,
): AsyncGenerator<Rows> {
  const { inputs, timeZone } = chunking;
  const compareKeys = comparator(structType(inputs[0].slice(0, keyCount)));
  const compare = (a: Row, b: Row) => compareKeys(a.slice(0, keyCount), b.slice(0, keyCount));
  const sides = sorted.map((batches, i) => groupsOf(batches, inputs[i], compare));
  const pending: Row[][][] = [];
  const message = (): Rows => {
    const sent = pending.splice(0);
    const groups = inputs.map((_, side) => sent.map((group) => group[side]));
    const parts = inputs.map((fields, side) =>
      writeArrow(fields, [batchOfRows(groups[side].flat(), fields.length)], timeZone),
    );
    return { header: { kind: "rows", groups: groups.map((side) => side.map(({ length }) => length)) }, parts };
  };
  try {
    const heads: (Row[] | undefined)[] = [];
    for (const side of sides) heads.push((await side.next()).value);
    for (let length = 0; heads.some(Boolean); ) {
      const [least] = heads.flatMap((rows) => (rows ? [rows[0]] : [])).sort(compare);
      const group = heads.map((rows) => (rows && compare(rows[0], least) === 0 ? rows : []));
      for (const [side, rows] of group.entries()) {
        if (rows.length > 0) heads[side] = (await sides[side].next()).value;
        length += rows.length;
      }
      if (pending.push(group) < GROUPS_PER_MESSAGE && length < chunking.batchRows) continue;
      yield message();
      length = 0;
    }
    if (pending.length > 0) yield message();
  } finally {
    for (const side of sides) await side.return(undefined);
  }
}

async function* groupsOf(
  batches: AsyncIterable<Batch>,
  fields: readonly Field[],
  compare: (a: Row, b: Row) => number,
): AsyncGenerator<Row[], undefined> {
  const types = fields.map(({ type }) => type);
  let group: Row[] = [];
  for await (const batch of batches) {
    for (const row of batchRows(batch, types)) {
      if (group.length > 0 && compare(group[0], row) !== 0) {
        yield group;
        group = [];
      }
      group.push(row);
    }
  }
  if (group.length > 0) yield group;
}
