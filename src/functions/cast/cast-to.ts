import { analysisError, type QueryError } from "../../errors/query-error.js";
import type { Call, Expression } from "../../plan/expression.js";
import type { CastMode } from "../../plan/expression-node.js";
import { canAnsiCast, canLegacyCast, canTryCast, canUpCast, castMakesNull } from "../../types/cast-rules.js";
import { withCollation } from "../../types/collation/collated-types.js";
import {
  type DataType,
  isNested,
  isNumeric,
  isSpatial,
  mapLeafTypes,
  STRING,
  sameType,
} from "../../types/data-type.js";
import { requireTimeType } from "../../types/datetime/time-of-day.js";
import type { Settings } from "../../types/settings.js";
import { quoteType, typeSql } from "../../types/type-names.js";
import { changesUserDefinedType } from "../../types/user-defined.js";
import { ANSI_CONFIG } from "./casting.js";
import { modeOf } from "./converter.js";

/** The private function that carries out each kind of cast. Its target is the type of the call. */
export const CAST_FUNCTIONS = { ansi: "ansi_cast", legacy: "legacy_cast", try: "try_cast" };

const IS_ALLOWED = { ansi: canAnsiCast, legacy: canLegacyCast, try: canTryCast };

export function isCast(expression: Expression): expression is Call {
  return expression.kind === "call" && Object.values(CAST_FUNCTIONS).includes(expression.name);
}

/** A cast that the analyzer adds. It is not checked, and keeps its child's display name. */
export function implicitCast(child: Expression, type: DataType, settings: Settings, mode?: CastMode): Expression {
  return sameType(child.type, type) ? child : castCall(child, type, settings, mode ?? modeOf(settings));
}

/** A cast that the user wrote. */
export function explicitCast(
  child: Expression,
  type: DataType,
  settings: Settings,
  mode = modeOf(settings),
): Expression {
  const target = withoutLengths(type);
  if (target.kind === "time") requireTimeType(settings);
  const keyword = mode === "try" ? "TRY_CAST" : "CAST";
  // Spark leaves a cast to an array, map or struct out of the name.
  const display = isNested(target) ? child.display : `${keyword}(${child.display} AS ${typeSql(target)})`;
  if (!IS_ALLOWED[mode](child.type, target)) throw cannotCast(child.type, target, mode, display);
  return { ...castCall(child, target, settings, mode), display };
}

/** `CAST` itself. Unlike the casts by which rows are made to fit a schema, it must leave user-defined types as they are. */
export function castExpression(child: Expression, type: DataType, settings: Settings, mode?: CastMode): Expression {
  const cast = explicitCast(child, type, settings, mode);
  if (changesUserDefinedType(child.type, type)) throw cannotCast(child.type, type, "legacy", cast.display);
  return cast;
}

function castCall(child: Expression, type: DataType, settings: Settings, mode: CastMode): Call {
  const from = child.type;
  const isLossless = (canUpCast(from, type) && !isSpatial(from)) || (from.kind === "string" && type.kind === "binary");
  const nullable =
    child.nullable || (mode === "try" && from.kind !== "variant" ? !isLossless : castMakesNull(from, type));
  const { display } = child;
  return {
    kind: "call",
    name: CAST_FUNCTIONS[mode],
    args: [child],
    type,
    nullable,
    display,
    settings,
    deterministic: true,
  };
}

/** The same type with plain strings for CHAR and VARCHAR. */
export function withoutLengths(type: DataType): DataType {
  return mapLeafTypes(type, (leaf) =>
    leaf.kind === "string" && leaf.bound ? withCollation(STRING, leaf.collation) : leaf,
  );
}

function cannotCast(from: DataType, to: DataType, mode: CastMode, display: string): QueryError {
  const types = { sqlExpr: `"${display}"`, srcType: quoteType(from), targetType: quoteType(to) };
  const mismatch = (suggestion: string, advice: string, parameters = {}) =>
    analysisError(
      `DATATYPE_MISMATCH.CAST_${suggestion}`,
      `${types.srcType} cannot be cast to ${types.targetType} in ${types.sqlExpr}.${advice}`,
      { ...types, ...parameters },
    );
  const functionNames =
    (isNumeric(from) && to.kind === "date" && "`DATE_FROM_UNIX_DATE`") ||
    (from.kind === "date" && isNumeric(to) && "`UNIX_DATE`");
  if (functionNames && mode !== "legacy")
    return mismatch("WITH_FUNC_SUGGESTION", ` Use ${functionNames}.`, { functionNames });
  if (mode !== "ansi" || !canLegacyCast(from, to)) return mismatch("WITHOUT_SUGGESTION", "");
  return mismatch("WITH_CONF_SUGGESTION", " It can with ANSI mode off.", { config: ANSI_CONFIG, configVal: "'false'" });
}
