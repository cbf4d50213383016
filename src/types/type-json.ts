import { illegalArgumentError } from "../errors/query-error.js";
import { withCollation } from "./collation/collated-types.js";
import { COLLATIONS_KEY, restoredField, storedField } from "./collation/field-metadata.js";
import { collationNamed } from "./collation/names.js";
import {
  arrayType,
  BINARY,
  BOOLEAN,
  BYTE,
  CALENDAR_INTERVAL,
  DATE,
  DAY_TIME_UNITS,
  type DataType,
  DOUBLE,
  decimalType,
  type Field,
  FLOAT,
  INTEGER,
  LONG,
  MAX_PRECISION,
  mapType,
  NULL,
  placeOfUnit,
  SHORT,
  STRING,
  structType,
  TIME,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  VARIANT,
  YEAR_MONTH_UNITS,
} from "./data-type.js";
import { timeType } from "./datetime/time-of-day.js";
import { crsName, spatialTypeOfCrs } from "./spatial/reference-systems.js";
import { typeName } from "./type-names.js";
import { userDefinedType } from "./user-defined.js";

/** A type in Spark's JSON notation, as in `schema.json()` and Parquet footers. */
export function typeToJson(type: DataType): string {
  if (type.userDefined) {
    const { jvmClass, pythonClass, serializedPythonClass } = type.userDefined;
    const head = { type: "udt", class: jvmClass, pyClass: pythonClass ?? null, serializedClass: serializedPythonClass };
    return `${JSON.stringify(head).slice(0, -1)},"sqlType":${typeToJson({ ...type, userDefined: undefined })}}`;
  }
  switch (type.kind) {
    case "array":
      return `{"type":"array","elementType":${typeToJson(type.element)},"containsNull":${type.containsNull}}`;
    case "map": {
      const members = `"keyType":${typeToJson(type.key)},"valueType":${typeToJson(type.value)}`;
      return `{"type":"map",${members},"valueContainsNull":${type.valueContainsNull}}`;
    }
    case "struct":
      return `{"type":"struct","fields":[${type.fields.map(fieldToJson)}]}`;
    case "byte":
    case "short":
    case "integer":
    case "long":
      return `"${type.kind}"`;
    case "geometry":
      return `"geometry(${crsName(type.srid)})"`;
    case "geography":
      return `"geography(${crsName(type.srid)}, SPHERICAL)"`;
    default:
      return `"${typeName(type)}"`;
  }
}

function fieldToJson({ name, nullable, ...own }: Field): string {
  const { type, metadata } = storedField(name, own.type, own.metadata ?? "{}");
  return `{"name":${JSON.stringify(name)},"type":${typeToJson(type)},"nullable":${nullable},"metadata":${metadata}}`;
}

/** Reads Spark's JSON notation. Anything else fails with INVALID_JSON_DATA_TYPE. */
export function typeFromJson(text: string): DataType {
  let json: unknown;
  try {
    json = JSON.parse(quoteMetadata(text));
  } catch {
    throw invalidType(text);
  }
  return readType(json);
}

/** Turns each metadata object into a string of its own text, because `JSON.parse` would round the integers in it. */
function quoteMetadata(text: string): string {
  const hasNone = !/\\|"metadata"(?!:\{\})/.test(text);
  if (hasNone) return text.replaceAll('"metadata":{}', '"metadata":"{}"');
  let quoted = "";
  let copiedTo = 0;
  let depth = 0;
  for (const { 0: token, index } of text.matchAll(/"metadata"\s*:\s*\{|"[^"\\]*(?:\\.[^"\\]*)*"?|[{}]/gs)) {
    if (token === "}") {
      if (depth === 0 || --depth > 0) continue;
      quoted += JSON.stringify(checkedJson(text.slice(copiedTo, index + 1)));
      copiedTo = index + 1;
    } else if (token.endsWith("{") && (depth > 0 || token !== "{") && depth++ === 0) {
      quoted += text.slice(copiedTo, index + token.length - 1);
      copiedTo = index + token.length - 1;
    }
  }
  return quoted + text.slice(copiedTo);
}

function checkedJson(text: string): string {
  JSON.parse(text);
  return text;
}

function readType(json: unknown): DataType {
  if (typeof json === "string") return namedType(json);
  const member = membersOf(json);
  const fields = member("fields");
  const kind = member("type");
  if (kind === "array") return arrayType(readType(member("elementType")), member("containsNull") !== false);
  if (kind === "map") {
    return mapType(readType(member("keyType")), readType(member("valueType")), member("valueContainsNull") !== false);
  }
  if (kind === "struct" && Array.isArray(fields)) return structType(fields.map(readField));
  if (kind !== "udt") throw invalidType(JSON.stringify(json));
  return userDefinedType(readType(member("sqlType")), {
    jvmClass: optionalText(member("class")),
    pythonClass: optionalText(member("pyClass")),
    serializedPythonClass: optionalText(member("serializedClass")),
  });
}

function readField(json: unknown): Field {
  const member = membersOf(json);
  const name = member("name");
  if (typeof name !== "string") throw invalidType(JSON.stringify(json));
  const [stored, text] = [readType(member("type")), optionalText(member("metadata"))];
  const own = text?.includes(COLLATIONS_KEY) ? restoredField(name, stored, text) : { type: stored, metadata: text };
  const field = { name, type: own.type, nullable: member("nullable") !== false };
  const metadata = fieldMetadata(own.metadata);
  return metadata ? { ...field, metadata } : field;
}

/** Checks the metadata that a client gave a field. An empty object counts as none. */
export function fieldMetadata(text: string | undefined): string | undefined {
  if (!text || /^\s*\{\s*\}\s*$/.test(text)) return undefined;
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    throw invalidType(text);
  }
  membersOf(json);
  return text;
}

function membersOf(json: unknown): (name: string) => unknown {
  if (typeof json !== "object" || json === null || Array.isArray(json)) throw invalidType(String(JSON.stringify(json)));
  return (name) => Reflect.get(json, name);
}

function optionalText(json: unknown): string | undefined {
  return typeof json === "string" ? json : undefined;
}

const TYPES_NAMED_BY_KIND = [
  BOOLEAN,
  BYTE,
  SHORT,
  INTEGER,
  LONG,
  FLOAT,
  DOUBLE,
  STRING,
  BINARY,
  DATE,
  TIME,
  TIMESTAMP,
  VARIANT,
];

const OTHER_NAMES = new Map<string, DataType>([
  ["void", NULL],
  ["null", NULL],
  ["timestamp_ltz", TIMESTAMP],
  ["timestamp_ntz", TIMESTAMP_NTZ],
  ["interval", CALENDAR_INTERVAL],
  ["decimal", decimalType(10, 0)],
]);

function namedType(name: string): DataType {
  const [plain, collation] = name.split(" collate ");
  if (collation) return withCollation(namedType(plain), collationNamed(collation));
  const type = TYPES_NAMED_BY_KIND.find(({ kind }) => kind === name) ?? OTHER_NAMES.get(name);
  const found = type ?? sizedType(name) ?? intervalType(name) ?? spatialType(name);
  if (found) return found;
  throw invalidType(name);
}

function spatialType(name: string): DataType | undefined {
  const [, kind, crs = "OGC:CRS84"] = /^(\w+)(?:\(\s*(\w+:\w+)?[\s,]*(?:SPHERICAL)?\s*\))?$/.exec(name) ?? [];
  return kind === "geometry" || kind === "geography" ? spatialTypeOfCrs(kind, crs) : undefined;
}

function sizedType(name: string): DataType | undefined {
  const [, kind, size, scale] = /^(\w+)\(\s*(\d+)\s*(?:,\s*(\d+)\s*)?\)$/.exec(name) ?? [];
  if ((kind === "char" || kind === "varchar") && !scale) return { kind: "string", bound: { kind, length: +size } };
  if (kind === "time" && !scale) return timeType(+size);
  return kind === "decimal" && +size <= MAX_PRECISION && +scale <= +size ? decimalType(+size, +scale) : undefined;
}

function intervalType(name: string): DataType | undefined {
  const [, first, last = first] = /^interval (\w+)(?: to (\w+))?$/.exec(name) ?? [];
  const range = <Unit extends string>(units: readonly Unit[]) => {
    const [start, end] = [first, last].map((word) => placeOfUnit(units, word));
    return start >= 0 && start <= end ? { start: units[start], end: units[end] } : undefined;
  };
  const [months, micros] = [range(YEAR_MONTH_UNITS), range(DAY_TIME_UNITS)];
  return months ? { kind: "yearMonthInterval", ...months } : micros && { kind: "dayTimeInterval", ...micros };
}

function invalidType(text: string) {
  const detail = `${text} is not a data type in Spark's JSON notation.`;
  return illegalArgumentError("INVALID_JSON_DATA_TYPE", detail, { invalidType: text });
}
