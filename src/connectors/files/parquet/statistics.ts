import type { SchemaTree } from "hyparquet";
import { deserializeTCompactProtocol } from "hyparquet/src/thrift.js";
import type { FileStatus } from "../../../storage/file-system.js";
import type { Storage } from "../../../storage/storage.js";
import { type DataType, isFloating, sameType } from "../../../types/data-type.js";
import { comparator } from "../../../types/ordering.js";
import { DEFAULT_SETTINGS } from "../../../types/settings.js";
import { asBuffer } from "../../../types/utf8.js";
import type { Value } from "../../../types/value.js";
import { footerBytes, readFooter } from "./footer.js";
import { leafReader } from "./leaf-values.js";
import type { Raw } from "./raw-rows.js";
import { type Stored, storedSchema } from "./stored-type.js";

/** What is undefined is not known. `min` and `max` are bounds, which for long strings need not be values of the column. */
export interface ColumnStatistics {
  readonly min?: Value;
  readonly max?: Value;
  readonly nulls?: number;
  /** The size of its chunks, as stored. */
  readonly bytes: number;
}

/** A column chunk's statistics, by Thrift's field numbers. */
interface ChunkStatistics {
  /** The count of NULLs. */
  readonly field_3?: bigint;
  /** The greatest value and the least. */
  readonly field_5?: Uint8Array;
  readonly field_6?: Uint8Array;
}

const PLAIN_VALUES: Readonly<Record<string, ((bytes: Buffer) => Raw) | undefined>> = {
  BOOLEAN: (bytes) => bytes[0] !== 0,
  INT32: (bytes) => bytes.readInt32LE(),
  INT64: (bytes) => bytes.readBigInt64LE(),
  FLOAT: (bytes) => bytes.readFloatLE(),
  DOUBLE: (bytes) => bytes.readDoubleLE(),
  BYTE_ARRAY: (bytes) => bytes,
  FIXED_LEN_BYTE_ARRAY: (bytes) => bytes,
};

/** A file's statistics over all its row groups. The footer is decoded here, since the library would round decimals. */
export async function readStatistics(file: FileStatus, storage: Storage) {
  const footer = await readFooter(file.path, storage);
  const { buffer, byteOffset, length } = await footerBytes(file, storage);
  const groups: { field_1: { field_3?: { field_7: bigint; field_12?: ChunkStatistics } }[]; field_3: bigint }[] =
    deserializeTCompactProtocol({ view: new DataView(buffer, byteOffset, length), offset: 0 }).field_4 ?? [];
  const leavesOf = (node: SchemaTree): SchemaTree[] =>
    node.children.length > 0 ? node.children.flatMap(leavesOf) : [node];
  const places = new Map(leavesOf(footer.tree).map((leaf, i) => [leaf.path.join("\0"), i]));
  const root: Stored = storedSchema(footer, DEFAULT_SETTINGS);
  // Such a file holds days and instants in another calendar.
  const isRebased = [...footer.notes.keys()].some((key) => key.startsWith("org.apache.spark.legacy"));

  /** `names` lead through structs to a column that is not nested. Its bounds are given if the file holds it as `type`. */
  function columnAt(names: readonly string[], type: DataType): ColumnStatistics | undefined {
    const member = (parent: Stored | undefined, name: string) =>
      parent?.kind === "struct" ? parent.fields.find((field) => field.name === name)?.stored : undefined;
    const [stored, place] = [names.reduce(member, root), places.get(names.join("\0"))];
    if (stored?.kind !== "leaf" || place === undefined) return undefined;
    const chunks = groups.map((group) => ({ rows: group.field_3, ...group.field_1[place].field_3?.field_12 }));
    const counts = chunks.map(({ field_3: count }) => Number(count ?? Number.NaN));
    const total = counts.reduce((sum, count) => sum + count, 0);
    const nulls = Number.isNaN(total) ? undefined : total;
    const bytes = groups.reduce((sum, group) => sum + Number(group.field_1[place].field_3?.field_7 ?? 0), 0);
    const plain = PLAIN_VALUES[stored.physical];
    if (!plain || !sameType(stored.type, type) || (isRebased && /date|timestamp/.test(type.kind)))
      return { nulls, bytes };
    const [read, compare] = [leafReader(stored), comparator(type)];
    const sorted = (bounds: (Uint8Array | undefined)[]) => {
      const values = bounds.flatMap((bound) => (bound ? [read(plain(asBuffer(bound)))] : []));
      const isSound = values.length === bounds.length && !(isFloating(type) && values.some(Number.isNaN));
      return isSound ? values.sort(compare) : [];
    };
    const filled = chunks.filter(({ rows, field_3: count }) => count !== rows);
    return {
      min: sorted(filled.map((chunk) => chunk.field_6))[0],
      max: sorted(filled.map((chunk) => chunk.field_5)).at(-1),
      nulls,
      bytes,
    };
  }
  return { rows: footer.rows, columnAt };
}
