// What ORC's library makes of a column that is read as another type than it has. A value that does not fit is NULL.
import { unsupported } from "../../../errors/query-error.js";
import { converter } from "../../../functions/cast/converter.js";
import { parseInteger } from "../../../functions/documents/numbers.js";
import * as types from "../../../types/data-type.js";
import { hostZone } from "../../../types/datetime/zones.js";
import { formatDouble } from "../../../types/float-text.js";
import type { Settings } from "../../../types/settings.js";
import { typeSql } from "../../../types/type-names.js";
import type { Value } from "../../../types/value.js";
import { damaged } from "./protobuf.js";

/** For two types that hold no others, and values that are not NULL. */
export function conversion(from: types.DataType, to: types.DataType, settings: Settings): (value: Value) => Value {
  const isDatetime = ({ kind }: types.DataType) => kind === "date" || kind === "timestamp";
  const isNumber = (type: types.DataType) => types.isNumeric(type) || type.kind === "boolean";
  if (to.kind === "string" && from.kind === "boolean") return (value) => String(value).toUpperCase();
  if (to.kind === "string" && from.kind === "float") return (value) => formatDouble(Number(value));
  if (from.kind === "string" && types.isIntegral(to)) return (text) => parseInteger(String(text), to) ?? null;
  const isAsCast =
    (types.isNumeric(from) && types.isNumeric(to)) ||
    (types.isIntegral(from) && /^(boolean|string)$/.test(to.kind)) ||
    (from.kind === "boolean" && types.isNumeric(to)) ||
    (from.kind === "string" && (types.isNumeric(to) || to.kind === "binary")) ||
    (to.kind === "string" && /^(double|decimal|date)$/.test(from.kind)) ||
    (isDatetime(from) && isDatetime(to));
  if (isAsCast) return converter(from, to, { ...settings, timeZone: hostZone() }, "try");
  if ((from.kind === "date" && isNumber(to)) || (isNumber(from) && to.kind === "date")) throw mismatch(from, to);
  throw unsupported(`reading an ORC column of ${typeSql(from)} as ${typeSql(to)}`);
}

export function mismatch(from: types.DataType, to: types.DataType): Error {
  return damaged(`a column of ${typeSql(from)} cannot be read as ${typeSql(to)}`);
}
