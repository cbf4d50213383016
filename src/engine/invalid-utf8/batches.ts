import type { Column } from "../../plan/expression.js";
import { type Batch, vectorValues } from "../../types/batch.js";
import { fromByteForm, holdsStrings } from "../../types/byte-form.js";
import type { DataType } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";

export async function* decodedBatches(
  batches: AsyncIterable<Batch>,
  columns: readonly Column[],
): AsyncGenerator<Batch> {
  for await (const batch of batches) yield convertedBatch(batch, columns, fromByteForm);
}

export function convertedBatch(
  { length, columns: vectors }: Batch,
  columns: readonly Column[],
  converter: (type: DataType) => (value: Value) => Value,
): Batch {
  const convert = ({ type }: Column, i: number) =>
    holdsStrings(type) ? vectorValues(vectors[i], type, length).map(converter(type)) : vectors[i];
  return { length, columns: columns.map(convert) };
}
