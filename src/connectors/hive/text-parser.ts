import { internalError } from "../../errors/query-error.js";
import type { DataType, MapType } from "../../types/data-type.js";
import { daysOf } from "../../types/datetime/calendar.js";
import { joinMicros, microsOfDay } from "../../types/datetime/micros.js";
import { fromLocal, hostZone } from "../../types/datetime/zones.js";
import { fitDecimal, parseDecimal } from "../../types/decimal.js";
import { parseJavaDouble, parseJavaFloat } from "../../types/float-text.js";
import { hashKey } from "../../types/ordering.js";
import type { Value } from "../../types/value.js";
import { RAW_UTF8 } from "../files/lines/charsets.js";
import type { Delimiters } from "./delimiters.js";

const BITS = { byte: 8, short: 16, integer: 32, long: 64 };
const DATE = /^(\d{4})-(0?[1-9]|1[0-2])-(0?[1-9]|[12]\d|3[01])$/;
const TIMESTAMP = /^(\S+) (\d{1,2}):(\d{1,2}):(\d{1,2})(?:\.(\d{1,9}))?$/;

/** Reads a value as Hive does: what is missing or malformed is NULL. `level` picks the separator of its parts. */
export function valueParser(
  type: DataType,
  delimiters: Delimiters,
  level: number,
): (text: string | undefined) => Value {
  const parse = presentParser(type, delimiters, level);
  return (text) => (text === undefined || text === delimiters.nullText ? null : (parse(text) ?? null));
}

function presentParser(type: DataType, delimiters: Delimiters, level: number): (text: string) => Value | undefined {
  switch (type.kind) {
    case "string":
      return (text) => delimiters.unescaped(text);
    case "boolean":
      return (text) => (/^(true|false)$/i.test(text) ? text.length === 4 : null);
    case "byte":
    case "short":
    case "integer":
      return (text) => {
        const value = integer(text, BITS[type.kind]);
        return value === null ? null : Number(value);
      };
    case "long":
      return (text) => integer(text, BITS.long);
    case "float":
      return parseJavaFloat;
    case "double":
      return parseJavaDouble;
    case "decimal":
      return (text) => {
        const decimal = text === text.trim() ? parseDecimal(text) : undefined;
        return decimal && fitDecimal(decimal, type);
      };
    case "date":
      return date;
    case "timestamp":
      return timestamp;
    case "binary":
      return (text) =>
        Uint8Array.from(/^[\w+/=\s-]*$/.test(text) ? Buffer.from(text, "base64") : RAW_UTF8.encode(text));
    case "array": {
      const element = valueParser(type.element, delimiters, level + 1);
      return (text) => (text === "" ? [] : delimiters.split(text, level).map(element));
    }
    case "map":
      return mapParser(type, delimiters, level);
    case "struct": {
      const members = type.fields.map((member) => valueParser(member.type, delimiters, level + 1));
      return (text) => {
        const parts = delimiters.split(text, level);
        return members.map((member, i) => member(parts[i]));
      };
    }
    default:
      throw internalError(`A Hive text table has a column of the kind ${type.kind}.`);
  }
}

/** An entry with no key, or with that of an earlier one, is dropped. */
function mapParser(type: MapType, delimiters: Delimiters, level: number): (text: string) => Value {
  const [parseKey, parseValue] = [type.key, type.value].map((part) => valueParser(part, delimiters, level + 2));
  const identify = hashKey(type.key);
  return (text) => {
    const [keys, values]: Value[][] = [[], []];
    const seen = new Set<unknown>();
    for (const entry of text === "" ? [] : delimiters.split(text, level)) {
      const [keyText, ...rest] = delimiters.split(entry, level + 1);
      const key = parseKey(keyText);
      if (key === null || seen.has(identify(key))) continue;
      seen.add(identify(key));
      keys.push(key);
      values.push(rest.length === 0 ? null : parseValue(rest.join(delimiters.separator(level + 1))));
    }
    return { keys, values };
  };
}

/** A fraction is dropped. */
function integer(text: string, bits: number): bigint | null {
  const [, digits] = /^([+-]?\d+)(?:\.\d*)?$/.exec(text) ?? [];
  if (digits === undefined) return null;
  const value = BigInt(digits);
  return BigInt.asIntN(bits, value) === value ? value : null;
}

/** A day past the month's end runs on into the next. */
function date(text: string): number | null {
  const [, year, month, day] = (DATE.exec(text) ?? []).map(Number);
  return year === undefined ? null : daysOf(year, month, 1) + day - 1;
}

/** Hive goes by the machine's zone, and not the session's. */
function timestamp(text: string): bigint | null {
  const [, day = "", hour, minute, second, fraction = ""] = TIMESTAMP.exec(text.trim()) ?? [];
  const days = date(day);
  if (days === null) return null;
  const micros = microsOfDay(Number(hour), Number(minute), Number(second), Number(fraction.padEnd(6, "0").slice(0, 6)));
  return fromLocal(joinMicros(days, micros), hostZone());
}
