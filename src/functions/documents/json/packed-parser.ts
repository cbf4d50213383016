// `from_json` on whole columns. Rows that are not standard JSON, or do not fit the schema, go to the full parser.
import { QueryError } from "../../../errors/query-error.js";
import type { PackedVector } from "../../../types/batch.js";
import { LIST_ENTRY_BYTES, readerOf, valueWidth } from "../../../types/copied-vectors.js";
import { containsType, type DataType, isIntegral, type StructType } from "../../../types/data-type.js";
import { packedStruct, packValues } from "../../../types/packed-values.js";
import { encodeUtf8 } from "../../../types/utf8.js";
import type { Value } from "../../../types/value.js";
import type { PackedImplementation } from "../../definition.js";
import type { Nodes } from "../../packed/routines.js";
import { inWorkspace } from "../../packed/workspace.js";
import { Malformed } from "../malformed.js";
import type { JsonScalars } from "./scalars.js";
import { Tape, tokensOf } from "./tape.js";

type Read = (tape: Tape, nodes: Nodes, length: number) => PackedVector;

const NODE_BYTES = 4;

export function packedParser(
  type: DataType,
  scalars: JsonScalars,
  slowly: (document: string) => Value,
): PackedImplementation | undefined {
  if (containsType(type, needsFullParser)) return undefined;
  const read = columnReader(type, scalars);
  return ([documents], length) =>
    inWorkspace((workspace) => {
      const tape = new Tape(workspace, documents, length);
      const column = read(tape, tape.roots, length);
      const unusual = tape.unusualRows();
      if (unusual.length === 0) return column;
      const valueAt = readerOf(column, type, length);
      const values = Array.from({ length }, (_, row) => valueAt(row));
      for (const [row, document] of unusual) values[row] = slowly(document);
      return values;
    });
}

function needsFullParser(type: DataType): boolean {
  if (type.kind !== "struct") return type.kind === "variant";
  return type.fields.length === 0 || new Set(type.fields.map(({ name }) => name)).size < type.fields.length;
}

function columnReader(type: DataType, scalars: JsonScalars): Read {
  if (type.kind === "struct") return structReader(type, scalars);
  if (type.kind === "array") return listReader(columnReader(type.element, scalars), false);
  if (type.kind === "map") return listReader(columnReader(type.value, scalars), true);
  if (type.kind === "string") return (tape, nodes, length) => tape.workspace.strings(tape.texts(nodes, length), length);
  if (isIntegral(type) || type.kind === "double" || type.kind === "boolean") return fixedWidthReader(type);
  return valueReader(type, scalars);
}

function structReader({ fields }: StructType, scalars: JsonScalars): Read {
  const members = fields.map(({ name, type }) => ({ name: encodeUtf8(name), read: columnReader(type, scalars) }));
  return (tape, nodes, length) => {
    tape.workspace.routines.requireNested(nodes, length, true);
    const parts = members.map(({ name, read }) => read(tape, tape.members(nodes, length, name), length));
    return { ...packedStruct(parts, length), validity: tape.workspace.validityOf(nodes, NODE_BYTES, length) };
  };
}

/** A map is a list of structs. */
function listReader(readItems: Read, isMap: boolean): Read {
  return (tape, nodes, length) => {
    const { workspace } = tape;
    const { routines } = workspace;
    routines.requireNested(nodes, length, isMap);
    const lists = routines.allocate(length * LIST_ENTRY_BYTES);
    const items = routines.jsonItems(nodes, length, lists);
    const last = (lists + (length - 1) * LIST_ENTRY_BYTES) / 4;
    const partLength = length > 0 ? workspace.words[last] + workspace.words[last + 2] : 0;
    const keys = isMap && workspace.strings(routines.jsonSources(items, partLength, true), partLength);
    routines.dropNulls(items, partLength);
    const values = readItems(tape, items, partLength);
    const part = keys ? packedStruct([keys, values], partLength) : values;
    return {
      validity: workspace.validityOf(nodes, NODE_BYTES, length),
      data: workspace.view(lists, length * LIST_ENTRY_BYTES),
      copied: { parts: [part], partLength },
    };
  };
}

function fixedWidthReader(type: DataType): Read {
  const width = valueWidth(type);
  return (tape, nodes, length) => {
    const { workspace } = tape;
    const validity = workspace.validityOf(nodes, NODE_BYTES, length);
    if (type.kind === "double") return { validity, data: doubles(tape, nodes, length) };
    if (type.kind !== "boolean")
      return { validity, data: workspace.view(workspace.routines.jsonIntegers(nodes, length, width), length * width) };
    const data = workspace.view(workspace.routines.jsonBooleans(nodes, length), length);
    return { validity, data, copied: { parts: [], partLength: length } };
  };
}

function doubles(tape: Tape, nodes: Nodes, length: number): Uint8Array {
  const { workspace } = tape;
  const values = new Float64Array(workspace.bytes.buffer, workspace.routines.jsonDoubles(nodes, length), length);
  const sourceAt = tape.sources(nodes, length);
  for (let row = 0; row < length; row++) if (Number.isNaN(values[row])) values[row] = Number(sourceAt(row));
  return workspace.view(values.byteOffset, values.byteLength);
}

/** For the types that no routine reads, such as dates. */
function valueReader(type: DataType, scalars: JsonScalars): Read {
  const read = scalars.reader(type);
  return (tape, nodes, length) => {
    const sourceAt = tape.sources(nodes, length);
    const values = new Array<Value>(length).fill(null);
    for (let row = 0; row < length; row++) {
      const source = sourceAt(row);
      try {
        if (source !== null) values[row] = read(tokensOf(source));
      } catch (error) {
        if (!(error instanceof Malformed || error instanceof QueryError)) throw error;
        tape.workspace.routines.markUnusualAt(nodes, row);
      }
    }
    return packValues(type, values);
  };
}
