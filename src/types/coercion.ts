import { canStoreAssign, castMakesNull, isAtomic, isDatetime } from "./cast-rules.js";
import { isCollated, withoutCollations } from "./collation/collated-types.js";
import {
  arrayType,
  DAY_TIME_INTERVAL,
  type DataType,
  DOUBLE,
  INTEGER,
  isAnsiInterval,
  isIntegral,
  isNumeric,
  isSpatial,
  isTimestamp,
  mapType,
  NULL,
  sameType,
  structType,
  TIME,
  TIMESTAMP,
  YEAR_MONTH_INTERVAL,
} from "./data-type.js";
import { DEFAULT_DECIMAL, decimalTypeFor } from "./decimal.js";
import { typeSql } from "./type-names.js";

export { commonType, commonTypeWithoutStrings, tightestCommonType, widerTypeWithoutStrings } from "./common-type.js";

/** Each class of types: its name in errors, and the type that an untyped NULL takes. */
const TYPE_CLASSES = {
  any: { sql: "ANY", standard: NULL },
  numeric: { sql: "NUMERIC", standard: DOUBLE },
  integral: { sql: "INTEGRAL", standard: INTEGER },
  decimal: { sql: "DECIMAL", standard: DEFAULT_DECIMAL },
  anyTimestamp: { sql: "(TIMESTAMP OR TIMESTAMP WITHOUT TIME ZONE)", standard: TIMESTAMP },
  yearMonthInterval: { sql: "INTERVAL YEAR TO MONTH", standard: YEAR_MONTH_INTERVAL },
  dayTimeInterval: { sql: "INTERVAL DAY TO SECOND", standard: DAY_TIME_INTERVAL },
  time: { sql: "TIME", standard: TIME },
  geography: { sql: "GEOGRAPHY", standard: { kind: "geography", srid: 4326 } },
  geometry: { sql: "GEOMETRY", standard: { kind: "geometry", srid: 4326 } },
  array: { sql: "ARRAY", standard: arrayType(NULL) },
  map: { sql: "MAP", standard: mapType(NULL, NULL) },
  struct: { sql: "STRUCT", standard: structType([]) },
} satisfies Record<string, { sql: string; standard: DataType }>;

export type TypeClass = keyof typeof TYPE_CLASSES;

/** What a parameter takes. In a list, an exact match wins, then the first that the argument can be cast to. */
export type Accepted = DataType | TypeClass | readonly (DataType | TypeClass)[];

/** The type that an argument is cast to (its own if it fits already), or undefined if it is not accepted. */
export function implicitCastTarget(from: DataType, accepted: Accepted, ansi: boolean): DataType | undefined {
  if (accepts(accepted, from)) return from;
  for (const wanted of [accepted].flat()) {
    const target = typeof wanted === "string" ? memberOfClass(from, wanted) : concreteTarget(from, wanted, ansi);
    if (target) return target;
  }
  return undefined;
}

/** Whether the type fits with no cast. A plain string stands for one of any collation. */
export function accepts(accepted: Accepted, type: DataType): boolean {
  return [accepted].flat().some((wanted) => {
    if (typeof wanted !== "string") return sameType(wanted, isCollated(wanted) ? type : withoutCollations(type));
    if (wanted === "numeric") return isNumeric(type);
    if (wanted === "integral") return isIntegral(type);
    return wanted === "anyTimestamp" ? isTimestamp(type) : wanted === "any" || wanted === type.kind;
  });
}

export function acceptedSql(accepted: Accepted): string {
  const names = [accepted].flat().map((one) => `"${typeof one === "string" ? TYPE_CLASSES[one].sql : typeSql(one)}"`);
  return names.length === 1 ? names[0] : `(${names.join(" or ")})`;
}

function memberOfClass(from: DataType, wanted: TypeClass): DataType | undefined {
  if (wanted === "decimal" && isNumeric(from)) return decimalTypeFor(from);
  const converts =
    from.kind === "null" ||
    (from.kind === "string" && ["numeric", "decimal", "anyTimestamp", "time"].includes(wanted)) ||
    (from.kind === "date" && wanted === "anyTimestamp");
  return converts ? TYPE_CLASSES[wanted].standard : undefined;
}

function concreteTarget(from: DataType, to: DataType, ansi: boolean): DataType | undefined {
  const converts = ansi ? convertsInAnsiMode(from, to) : convertsInLegacyMode(from, to);
  return converts ? to : undefined;
}

function convertsInAnsiMode(from: DataType, to: DataType): boolean {
  return from.kind === "string" ? isAtomic(to) && !isAnsiInterval(to) && !isSpatial(to) : canStoreAssign(from, to);
}

function convertsInLegacyMode(from: DataType, to: DataType): boolean {
  if (from.kind === "null" || sameType(from, to)) return true;
  if (from.kind === "string") return isNumeric(to) || isDatetime(to) || to.kind === "time" || to.kind === "binary";
  if (to.kind === "string") return isAtomic(from) && !isSpatial(from);
  if (from.kind === "array" && to.kind === "array") {
    const takesNulls = to.containsNull || !(from.containsNull || castMakesNull(from.element, to.element));
    return takesNulls && convertsInLegacyMode(from.element, to.element);
  }
  if (from.kind === "map" && to.kind === "map") {
    const takesNulls = to.valueContainsNull || !(from.valueContainsNull || castMakesNull(from.value, to.value));
    const keysConvert = !castMakesNull(from.key, to.key) && convertsInLegacyMode(from.key, to.key);
    return takesNulls && keysConvert && convertsInLegacyMode(from.value, to.value);
  }
  return (isNumeric(from) && isNumeric(to)) || (isDatetime(from) && isDatetime(to));
}
