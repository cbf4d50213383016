import {
  arrayType,
  type DataType,
  type Field,
  field,
  isTimestamp,
  STRING,
  type StructType,
  sameType,
  structType,
  TIMESTAMP,
} from "../../types/data-type.js";
import { widerNumber } from "./numbers.js";

/** Java's order for names, which is by UTF-16 unit. */
export function sortedStruct(fields: Field[]): StructType {
  return structType(fields.sort((a, b) => (a.name < b.name ? -1 : a.name > b.name ? 1 : 0)));
}

/**
 * A type for the values of two inferred types, whose structs are sorted. `clash` decides for types with nothing in
 * common. Gives `a` itself when that will do, which it mostly does. With `ignoresCase`, structs that are alike
 * but for the case of their names merge into the first one's spelling.
 */
export function mergeInferred(
  a: DataType,
  b: DataType,
  clash: (a: DataType, b: DataType) => DataType = () => STRING,
  ignoresCase = false,
): DataType {
  if (a === b || b.kind === "null") return a;
  if (a.kind === "null") return b;
  if (a.kind === "array" && b.kind === "array") {
    const element = mergeInferred(a.element, b.element, clash, ignoresCase);
    return element === a.element ? a : arrayType(element);
  }
  if (a.kind === "struct" && b.kind === "struct") {
    const merge = (first: DataType, second: DataType) => mergeInferred(first, second, clash, ignoresCase);
    const isRespelt = ignoresCase && a.fields.some(({ name }, i) => name !== b.fields[i]?.name) && areAlike(a, b);
    return mergeStructs(
      a,
      isRespelt ? structType(b.fields.map(({ type }, i) => field(a.fields[i].name, type))) : b,
      merge,
    );
  }
  if (sameType(a, b)) return a;
  return isTimestamp(a) && isTimestamp(b) ? TIMESTAMP : (widerNumber(a, b) ?? clash(a, b));
}

function areAlike(a: DataType, b: DataType): boolean {
  if (a.kind === "array" && b.kind === "array") return areAlike(a.element, b.element);
  if (a.kind !== "struct" || b.kind !== "struct")
    return a.kind === "null" || b.kind === "null" || sameType(a, b) || widerNumber(a, b) !== undefined;
  return (
    a.fields.length === b.fields.length &&
    a.fields.every(
      ({ name, type }, i) => name.toLowerCase() === b.fields[i].name.toLowerCase() && areAlike(type, b.fields[i].type),
    )
  );
}

/** `a` may have thousands of fields where `b`, one more record, has a few. So `a` is searched, and copied only if it changes. */
function mergeStructs(a: StructType, b: StructType, merge: (a: DataType, b: DataType) => DataType): StructType {
  const runs: (readonly Field[])[] = [];
  let [copied, at] = [0, 0];
  for (const other of b.fields) {
    at = placeOf(other.name, a.fields, at);
    const own = a.fields[at]?.name === other.name ? a.fields[at] : undefined;
    const type = own ? merge(own.type, other.type) : other.type;
    const next = own ? at + 1 : at;
    if (type !== own?.type) {
      runs.push(a.fields.slice(copied, at), [own ? field(own.name, type) : other]);
      copied = next;
    }
    at = next;
  }
  if (runs.length === 0) return a;
  runs.push(a.fields.slice(copied));
  // `concat` copies whole runs at once, but takes only so many.
  return structType(runs.length > 1000 ? runs.flat() : runs[0].concat(...runs.slice(1)));
}

/** The first of the sorted fields, from `start` on, whose name is not before this one. Mostly that is `start` itself. */
function placeOf(name: string, fields: readonly Field[], start: number): number {
  let [low, high] = [start, fields[start]?.name === name ? start : fields.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (fields[middle].name < name) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Drops structs with no fields and fields with no name. What was only ever null becomes `forNull`, or is dropped too. */
export function finishInferred(type: DataType, forNull: DataType | undefined): DataType | undefined {
  if (type.kind === "null") return forNull;
  if (type.kind === "array") {
    const element = finishInferred(type.element, forNull);
    return element && arrayType(element);
  }
  if (type.kind !== "struct") return type;
  const fields = type.fields.flatMap(({ name, type: memberType }) => {
    const finished = name === "" ? undefined : finishInferred(memberType, forNull);
    return finished ? [field(name, finished)] : [];
  });
  return fields.length > 0 ? structType(fields) : undefined;
}
