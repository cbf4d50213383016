import {
  ANY_SRID,
  childTypes,
  containsType,
  type DataType,
  type DecimalType,
  isAnsiInterval,
  isFloating,
  isIntegral,
  isNested,
  isNumeric,
  isSpatial,
  isTimestamp,
  sameType,
} from "./data-type.js";
import { decimalTypeFor, wholeDigits } from "./decimal.js";

/** Numeric types from narrow to wide, decimals aside. */
const NUMERIC_ORDER: readonly DataType["kind"][] = ["byte", "short", "integer", "long", "float", "double"];

export function numericRank(type: DataType): number {
  return NUMERIC_ORDER.indexOf(type.kind);
}

export function isDatetime(type: DataType): boolean {
  return type.kind === "date" || isTimestamp(type);
}

export function isAtomic(type: DataType): boolean {
  return !isNested(type) && type.kind !== "null" && type.kind !== "calendarInterval";
}

/** Integers and decimals. */
export function isExactNumeric(type: DataType): boolean {
  return isIntegral(type) || type.kind === "decimal";
}

/** Whether the decimal type holds every value of an integer or decimal type, digit for digit. */
export function holdsExactly(decimal: DecimalType, type: DataType): boolean {
  if (!isNumeric(type) || isFloating(type)) return false;
  const other = decimalTypeFor(type);
  return wholeDigits(decimal) >= wholeDigits(other) && decimal.scale >= other.scale;
}

/** Whether each type inside an array, map or struct may be NULL, in the order of `childTypes`. */
export function childNullability(type: DataType): readonly boolean[] {
  if (type.kind === "array") return [type.containsNull];
  if (type.kind === "map") return [false, type.valueContainsNull];
  return type.kind === "struct" ? type.fields.map((member) => member.nullable) : [];
}

type TypeTest = (from: DataType, to: DataType) => boolean;

/** Whether two nested types have one shape, each pair of members passes, and every NULL has a place to go. */
function membersFit(from: DataType, to: DataType, test: TypeTest, makesNull?: TypeTest): boolean {
  const [sources, targets] = [childTypes(from), childTypes(to)];
  if (from.kind !== to.kind || sources.length !== targets.length) return false;
  const [hasNulls, takesNulls] = [childNullability(from), childNullability(to)];
  return sources.every(
    (source, i) => test(source, targets[i]) && (takesNulls[i] || !(hasNulls[i] || makesNull?.(source, targets[i]))),
  );
}

function isVariantMember(type: DataType): boolean {
  if (type.kind === "map") return type.key.kind === "string";
  return !isAnsiInterval(type) && !isSpatial(type) && type.kind !== "calendarInterval" && type.kind !== "null";
}

/** A shape may lose its type's coordinate system, or move between the plane and the globe within one. */
function canCastSpatial(from: DataType, to: DataType): boolean {
  if (!isSpatial(from) || !isSpatial(to)) return from.kind === "null";
  return from.srid === to.srid || (from.kind === to.kind && to.srid === ANY_SRID);
}

export function canAnsiCast(from: DataType, to: DataType): boolean {
  if (isSpatial(from) || isSpatial(to)) return canCastSpatial(from, to);
  if (from.kind === "null" || to.kind === "string") return true;
  if (from.kind === "variant") return !containsType(to, (type) => !isVariantMember(type));
  if (to.kind === "variant") {
    const isRefused = (type: DataType) => type.kind === "map" || type.kind === "struct" || !isVariantMember(type);
    return !containsType(from, isRefused);
  }
  if (isNested(from) || isNested(to)) return membersFit(from, to, canAnsiCast);
  if (from.kind === to.kind) return true;
  if (from.kind === "string") return to.kind !== "null";
  if (isNumeric(to) && (isNumeric(from) || from.kind === "boolean" || from.kind === "timestamp")) return true;
  if (isNumeric(from) && (to.kind === "boolean" || to.kind === "timestamp")) return true;
  if (isDatetime(from)) return isDatetime(to);
  if (from.kind === "time") return isExactNumeric(to);
  return (isAnsiInterval(from) && isExactNumeric(to)) || (isExactNumeric(from) && isAnsiInterval(to));
}

export function canLegacyCast(from: DataType, to: DataType): boolean {
  if (isNested(from) && isNested(to)) return membersFit(from, to, canLegacyCast, castMakesNull);
  return (
    canAnsiCast(from, to) ||
    (isIntegral(from) && to.kind === "binary") ||
    (from.kind === "date" && (isNumeric(to) || to.kind === "boolean")) ||
    (from.kind === "timestamp" && to.kind === "boolean") ||
    (from.kind === "boolean" && to.kind === "timestamp")
  );
}

export function canTryCast(from: DataType, to: DataType): boolean {
  return isNested(from) && isNested(to) ? canLegacyCast(from, to) : canAnsiCast(from, to);
}

/** The casts that the ANSI policy makes when a value is stored, and ANSI mode makes for a function's argument. */
export function canStoreAssign(from: DataType, to: DataType): boolean {
  if (from.kind === "null") return true;
  if (isNested(from)) return membersFit(from, to, canStoreAssign);
  if (isSpatial(from)) return from.kind === to.kind && canCastSpatial(from, to);
  if (sameType(from, to) || to.kind === "string" || (from.kind === "time" && to.kind === "time")) return true;
  return (isNumeric(from) && isNumeric(to)) || (isDatetime(from) && isDatetime(to));
}

/** The casts that Spark takes to lose nothing. */
export function canUpCast(from: DataType, to: DataType): boolean {
  if (from.kind === "null") return true;
  if (isNested(from)) return membersFit(from, to, canUpCast);
  if (to.kind === "decimal") return holdsExactly(to, from);
  if (isSpatial(from)) return from.kind === to.kind && canCastSpatial(from, to);
  if (from.kind === "time" && to.kind === "time") return from.precision === to.precision;
  if (from.kind === to.kind || to.kind === "string") return true;
  if (from.kind === "decimal") return isIntegral(to) && holdsExactly(decimalTypeFor(to), from);
  if (isNumeric(from) && isNumeric(to)) return numericRank(from) < numericRank(to);
  if (isDatetime(from) && isTimestamp(to)) return true;
  return (from.kind === "timestamp" && to.kind === "long") || (from.kind === "long" && to.kind === "timestamp");
}

/** Whether Spark calls the result of the cast nullable even where its input is not. */
export function castMakesNull(from: DataType, to: DataType): boolean {
  if (from.kind === "null" || sameType(from, to)) return false;
  if (from.kind === "variant") return true;
  if (from.kind === "string") return to.kind !== "binary" && to.kind !== "string";
  if (to.kind === "string") return false;
  if (from.kind === "time") return to.kind === "byte" || to.kind === "short" || to.kind === "decimal";
  if (to.kind === "date") return from.kind !== "timestamp";
  if (from.kind === "date") return to.kind !== "timestamp";
  if (to.kind === "decimal") return !alwaysFitsDecimal(from, to);
  if (from.kind === "timestamp") return isIntegral(to) && to.kind !== "long";
  if (to.kind === "timestamp") return isFloating(from);
  return (isFloating(from) || from.kind === "decimal") && isIntegral(to);
}

function alwaysFitsDecimal(from: DataType, to: DecimalType): boolean {
  if (from.kind === "boolean") return wholeDigits(to) >= 1;
  return holdsExactly(to, from) || (from.kind === "decimal" && wholeDigits(to) > wholeDigits(from));
}
