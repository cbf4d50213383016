import { analysisError, type QueryError } from "../../errors/query-error.js";
import type { Expression } from "../../plan/expression.js";
import { implicitCastTarget } from "../../types/coercion.js";
import { BOOLEAN, type DataType, INTEGER, isAnsiInterval, isNumeric, NULL } from "../../types/data-type.js";
import { quoteName, quoteType } from "../../types/type-names.js";
import type { Row } from "../../types/value.js";
import { UNIFIES } from "../collation/uses.js";
import { notConstant, outOfRange, typeOfFirst } from "../collections/operands.js";
import { type CallBinder, literalArgument, type WindowFunction, windowFunction } from "../definition.js";
import { literal } from "../literal.js";
import { constant, withDefault } from "../parameters.js";
import { sql } from "../sql.js";
import { flagAfter, isFlag } from "./clauses.js";

type Args = readonly Expression[];

const IGNORE_NULLS = withDefault("any", false, BOOLEAN);

/** The position of the nth value that is not NULL, stepping from `start` until `end`; -1 if there are too few. */
function nthPresent(values: Row, n: number, start: number, end: number, step: number): number {
  let remaining = n;
  for (let row = start; row !== end; row += step) if (values[row] !== null && --remaining === 0) return row;
  return -1;
}

function invalidOffset({ calledAs }: CallBinder): QueryError {
  const detail = `The offset of ${calledAs} must be an INT that is not NULL.`;
  return analysisError("_LEGACY_ERROR_TEMP_1035", detail, { prettyName: calledAs });
}

function isSigned(type: DataType): boolean {
  return isNumeric(type) || isAnsiInterval(type) || type.kind === "calendarInterval" || type.kind === "null";
}

function checkOffsetType({ type }: Expression, binder: CallBinder): void {
  if (!implicitCastTarget(type, INTEGER, binder.settings.ansi)) throw binder.unexpectedType(1, quoteType(INTEGER));
  if (type.kind !== "integer") throw invalidOffset(binder);
}

function constantOffset(offset: Expression, binder: CallBinder): Expression {
  if (!binder.isConstant(offset)) throw notConstant("offset", offset, binder);
  const rows = binder.constant(offset);
  if (rows === null) throw invalidOffset(binder);
  return { ...literal(rows, INTEGER), display: offset.display };
}

function checkFlag(flag: Expression, { calledAs }: CallBinder): void {
  if (isFlag(flag)) return;
  const parameters = {
    parameter: "`ignoreNulls`",
    functionName: quoteName(calledAs),
    invalidValue: `"${flag.display}"`,
  };
  throw analysisError("INVALID_PARAMETER_VALUE.BOOLEAN", "`ignoreNulls` must be true or false.", parameters);
}

function neighbour(direction: 1 | -1, description: Pick<WindowFunction, "name" | "doc" | "example">): WindowFunction {
  const offsetOf = (args: Args) => (direction * Number(literalArgument({ args }, 1))) | 0;
  return windowFunction({
    ...description,
    params: {
      input: "any",
      offset: withDefault("any", 1, INTEGER),
      default: withDefault("any", null, NULL),
      ignoreNulls: IGNORE_NULLS,
    },
    clauses: { ignoreNulls: flagAfter(3, [literal(1, INTEGER), literal(null, NULL)]) },
    coerce([input, offset, fallback, flag], binder) {
      checkFlag(flag, binder);
      if (direction < 0 && !isSigned(offset.type) && binder.isConstant(offset))
        throw analysisError("FAILED_FUNCTION_CALL", "The offset of `lag` must be an INT.", { funcName: "`lag`" });
      // Spark negates the offset of `lag`, which may overflow.
      if (direction < 0 && isNumeric(offset.type) && binder.isConstant(offset))
        binder.constant(binder.call("negative", offset));
      checkOffsetType(offset, binder);
      if (!implicitCastTarget(fallback.type, input.type, binder.settings.ansi)) {
        throw binder.unexpectedType(2, `(${quoteType(input.type)} or "VOID")`);
      }
      const rows = constantOffset(offset, binder);
      return [input, rows, binder.cast(fallback, input.type), flag];
    },
    collation: UNIFIES,
    returns: typeOfFirst,
    nullable: ([input, , fallback]) => input.nullable || fallback.nullable,
    display: (shown) => `${description.name}(${shown.slice(0, 3).join(", ")})`,
    frame: "none",
    compile(call) {
      const offset = offsetOf(call.args);
      const step = Math.sign(offset);
      const skipsNulls = literalArgument(call, 3) === true && offset !== 0;
      return ({ args: [values, , fallbacks], size }, row) => {
        const at = skipsNulls
          ? nthPresent(values, Math.abs(offset), row + step, step > 0 ? size : -1, step)
          : row + offset;
        return at >= 0 && at < size ? values[at] : fallbacks[row];
      };
    },
    lower([input, , fallback], call, native) {
      const offset = offsetOf(call.args);
      const ignoreNulls = literalArgument(call, 3) === true && offset !== 0;
      return native.aggregate(offset < 0 ? sql`lag` : sql`lead`, [input, sql`${Math.abs(offset)}`, fallback], {
        ignoreNulls,
      });
    },
  });
}

export const lag = neighbour(-1, {
  name: "lag",
  doc: "The value `offset` rows before this one, or the default if the partition has no such row.",
  example: ["SELECT lag(x) OVER (ORDER BY x) FROM VALUES (5), (7) t(x) ORDER BY x DESC", "5"],
});

export const lead = neighbour(1, {
  name: "lead",
  doc: "The value `offset` rows after this one, or the default if the partition has no such row.",
  example: ["SELECT lead(x) OVER (ORDER BY x) FROM VALUES (5), (7) t(x) ORDER BY x", "7"],
});

export const nthValue = windowFunction({
  name: "nth_value",
  doc: "The value in the row of the frame at `offset`, which counts from 1.",
  example: ["SELECT nth_value(x, 2) OVER (ORDER BY x) FROM VALUES (5), (7) t(x) ORDER BY x DESC", "7"],
  precheck: (args, binder) => args.length === 3 && checkFlag(args[2], binder),
  params: { input: "any", offset: constant(INTEGER), ignoreNulls: IGNORE_NULLS },
  clauses: { ignoreNulls: flagAfter(2) },
  returns(args, binder) {
    const offset = Number(literalArgument({ args }, 1));
    if (offset < 1) throw outOfRange("offset", "(0, 9223372036854775807]", `${offset}L`, binder);
    return args[0].type;
  },
  display: ([input, offset], _, args) =>
    `nth_value(${input}, ${offset})${literalArgument({ args }, 2) ? " ignore nulls" : ""}`,
  frame: "any",
  compile(call) {
    const offset = Number(literalArgument(call, 1));
    const skipsNulls = literalArgument(call, 2) === true;
    return (partition, row) => {
      const [values] = partition.args;
      const { start, end } = partition.frame(row);
      if (end - start < offset) return null;
      return values[skipsNulls ? nthPresent(values, offset, start, end, 1) : start + offset - 1] ?? null;
    };
  },
  lower: ([input, offset], call, native) =>
    native.aggregate(sql`nth_value`, [input, offset], { ignoreNulls: literalArgument(call, 2) === true }),
});
