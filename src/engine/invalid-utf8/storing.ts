import { isAscii, isUtf8 } from "node:buffer";
import { type Column, columnFor } from "../../plan/expression.js";
import type { EngineScan, Plan, Relation } from "../../plan/plan.js";
import { type Batch, isPacked, type Vector } from "../../types/batch.js";
import { hasInvalidUtf8, holdsStrings, toByteForm } from "../../types/byte-form.js";
import { convertedBatch } from "./batches.js";
import { decoding } from "./byte-form.js";

/** Puts rows in a table, and those from the first invalid string on in a second, in byte form. Gives a plan over them. */
export async function storeAnyStrings(
  columns: readonly Column[],
  source: AsyncIterable<Batch>,
  store: (batches: AsyncIterable<Batch>) => Promise<EngineScan>,
): Promise<Plan> {
  const batches = source[Symbol.asyncIterator]();
  const texts = columns.flatMap(({ type }, i) => (holdsStrings(type) ? [i] : []));
  const isValid = (batch: Batch) => !texts.some((i) => holdsInvalidUtf8(batch.columns[i]));
  try {
    let next = await batches.next();
    async function* valid(): AsyncGenerator<Batch> {
      for (; !next.done && isValid(next.value); next = await batches.next()) yield next.value;
    }
    async function* restInByteForm(): AsyncGenerator<Batch> {
      for (; !next.done; next = await batches.next()) yield convertedBatch(next.value, columns, toByteForm);
    }
    const plain = await store(valid());
    return next.done
      ? { kind: "scan", columns, scan: plain }
      : bothTables(columns, plain, await store(restInByteForm()));
  } finally {
    await batches.return?.();
  }
}

function holdsInvalidUtf8(vector: Vector): boolean {
  if (!isPacked(vector)) return hasInvalidUtf8(vector);
  const { data, offsets } = vector;
  // Two halves of a character may end one string and start the next.
  const startsInsideCharacter = (start: number) => start < data.length && (data[start] & 0xc0) === 0x80;
  return !!offsets && !isAscii(data) && (!isUtf8(data) || offsets.some(startsInsideCharacter));
}

function bothTables(columns: readonly Column[], plain: EngineScan, byteForms: EngineScan): Plan {
  const [first, rest] = [columns.map(columnFor), columns.map(columnFor)];
  const inputs: Relation[] = [
    { columns: first, plan: { kind: "scan", columns: first, scan: plain } },
    { columns: rest, plan: decoding(rest, (stored) => ({ kind: "scan", columns: stored, scan: byteForms })) },
  ];
  return { kind: "setOperation", operator: "union", all: true, inputs, columns };
}
