import { castMakesNull, childNullability, holdsExactly, isAtomic, isDatetime, numericRank } from "./cast-rules.js";
import { isCollated, withCollation } from "./collation/collated-types.js";
import {
  ANY_SRID,
  arrayType,
  childTypes,
  DAY_TIME_UNITS,
  type DataType,
  DOUBLE,
  equalIgnoringCase,
  field,
  isAnsiInterval,
  isFloating,
  isIntegral,
  isNested,
  isNumeric,
  isSpatial,
  LONG,
  mapType,
  NULL,
  STRING,
  sameType,
  structType,
  YEAR_MONTH_UNITS,
} from "./data-type.js";
import { decimalTypeFor, widerDecimal } from "./decimal.js";

type Widening = (a: DataType, b: DataType) => DataType | undefined;

/** The type that the branches of CASE, the sides of UNION or the elements of an array are all cast to. */
export function commonType(types: readonly DataType[], ansi: boolean): DataType | undefined {
  // Outside ANSI mode strings go first, since two types that have nothing in common may both become strings.
  const ordered = ansi ? types : [...types.filter(holdsStrings), ...types.filter((type) => !holdsStrings(type))];
  return widenAll(ordered, (a, b) => widerType(a, b, ansi));
}

/** As `commonType`, but strings mix with nothing else. */
export function commonTypeWithoutStrings(types: readonly DataType[], ansi: boolean): DataType | undefined {
  return widenAll(types, (a, b) => widerTypeWithoutStrings(a, b, ansi));
}

export function widerTypeWithoutStrings(a: DataType, b: DataType, ansi: boolean): DataType | undefined {
  if (isNested(a) && isNested(b)) return mergeMembers(a, b, (x, y) => widerTypeWithoutStrings(x, y, ansi));
  return tightestCommonType(a, b, ansi) ?? widerWithDecimal(a, b);
}

/** The narrowest type that holds both, if it takes no new decimal type and no string. */
export function tightestCommonType(a: DataType, b: DataType, ansi: boolean): DataType | undefined {
  if (a === b || b.kind === "null") return a;
  if (a.kind === "null") return b;
  if (isNested(a) || isNested(b)) return mergeMembers(a, b, (x, y) => tightestCommonType(x, y, ansi));
  if (a.kind === "decimal" && b.kind === "decimal") {
    return a.precision === b.precision && a.scale === b.scale ? a : undefined;
  }
  if (a.kind === "decimal") return holdsExactly(a, b) ? a : undefined;
  if (b.kind === "decimal") return holdsExactly(b, a) ? b : undefined;
  if (a.kind === "dayTimeInterval" && b.kind === a.kind) return { ...a, ...unitSpan(DAY_TIME_UNITS, a, b) };
  if (a.kind === "yearMonthInterval" && b.kind === a.kind) return { ...a, ...unitSpan(YEAR_MONTH_UNITS, a, b) };
  if (a.kind === "time" && b.kind === a.kind) return a.precision === b.precision ? a : undefined;
  if (isSpatial(a) && b.kind === a.kind) return a.srid === b.srid ? a : { ...a, srid: ANY_SRID };
  if (a.kind === "string" && b.kind === a.kind)
    return sameType(a, b) ? withCollation(STRING, b.collation && a.collation) : undefined;
  if (a.kind === b.kind) return a;
  if (isDatetime(a) && isDatetime(b)) return a.kind === "timestamp" || b.kind === "date" ? a : b;
  if (!isNumeric(a) || !isNumeric(b)) return undefined;
  const wider = numericRank(a) > numericRank(b) ? a : b;
  return ansi && wider.kind === "float" ? DOUBLE : wider;
}

/** What a string is read as in ANSI mode when it meets a value of the other type. */
export function ansiStringPromotion(other: DataType): DataType | undefined {
  if (isNumeric(other)) return isIntegral(other) ? LONG : DOUBLE;
  return isAtomic(other) && !isAnsiInterval(other) && !isSpatial(other) ? other : undefined;
}

function widerType(a: DataType, b: DataType, ansi: boolean): DataType | undefined {
  if (isNested(a) && isNested(b)) return mergeMembers(a, b, (x, y) => widerType(x, y, ansi));
  const wider = widerTypeWithoutStrings(a, b, ansi);
  if (wider || (a.kind === "string") === (b.kind === "string")) return wider;
  const [text, other] = a.kind === "string" ? [a, b] : [b, a];
  if (ansi) return ansiStringPromotion(other);
  return isAtomic(other) && !isSpatial(other) && other.kind !== "binary" && other.kind !== "boolean"
    ? isCollated(text)
      ? text
      : STRING
    : undefined;
}

function widerWithDecimal(a: DataType, b: DataType): DataType | undefined {
  if (!isNumeric(a) || !isNumeric(b)) return undefined;
  return isFloating(a) || isFloating(b) ? DOUBLE : widerDecimal(decimalTypeFor(a), decimalTypeFor(b));
}

function widenAll(types: readonly DataType[], widen: Widening): DataType | undefined {
  return types.reduce<DataType | undefined>((common, type) => common && widen(common, type), NULL);
}

function holdsStrings(type: DataType): boolean {
  return type.kind === "string" || (type.kind === "array" && holdsStrings(type.element));
}

function unitSpan<Unit>(units: readonly Unit[], ...ranges: { start: Unit; end: Unit }[]): { start: Unit; end: Unit } {
  const used = units.filter((unit) => ranges.some(({ start, end }) => unit === start || unit === end));
  return { start: used[0], end: used[used.length - 1] };
}

/** Widens two arrays, maps or structs member by member. */
function mergeMembers(a: DataType, b: DataType, widen: Widening): DataType | undefined {
  if (a === b || (a.userDefined && JSON.stringify(a.userDefined) === JSON.stringify(b.userDefined))) return a;
  const [left, right] = [childTypes(a), childTypes(b)];
  if (a.kind !== b.kind || left.length !== right.length) return undefined;
  const types = left.map((type, i) => widen(type, right[i]));
  if (!types.every((type) => type !== undefined)) return undefined;
  const [leftNulls, rightNulls] = [childNullability(a), childNullability(b)];
  const nullable = types.map(
    (type, i) => leftNulls[i] || rightNulls[i] || castMakesNull(left[i], type) || castMakesNull(right[i], type),
  );
  if (a.kind === "struct" && b.kind === "struct") {
    if (!a.fields.every(({ name }, i) => equalIgnoringCase(name, b.fields[i].name))) return undefined;
    return structType(a.fields.map(({ name }, i) => field(name, types[i], nullable[i])));
  }
  if (a.kind === "array") return arrayType(types[0], nullable[0]);
  return nullable[0] ? undefined : mapType(types[0], types[1], nullable[1]);
}
