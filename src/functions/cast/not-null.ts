import { type QueryError, runtimeError } from "../../errors/query-error.js";
import type { Invocation } from "../../plan/expression.js";
import { type Field, isNested, membersOf, STRING } from "../../types/data-type.js";
import { typeFromJson } from "../../types/type-json.js";
import type { MapValue, Row, Value } from "../../types/value.js";
import { literalArgument, scalar } from "../definition.js";
import { constant } from "../parameters.js";
import { sql } from "../sql.js";

export const assertNotNull = scalar({
  name: "assert_not_null",
  visibility: "private",
  doc: "Fails for a value that holds NULL where a column may not. The column is given as JSON, in a struct of its own.",
  params: { value: "any", column: constant(STRING) },
  returns: ([value]) => value.type,
  takes: "nullable",
  compile(call) {
    const check = checker(columnOf(call), "\n");
    return (value: Value) => {
      check(value);
      return value;
    };
  },
  lower([value], call, native) {
    const { name, type } = columnOf(call);
    return isNested(type) ? undefined : sql`coalesce(${value}, ${native.raise(nullError(`\n${name}\n`))})`;
  },
});

function columnOf(call: Invocation): Field {
  return membersOf(typeFromJson(String(literalArgument(call, 1))))[0];
}

function checker({ name, type, nullable }: Field, above: string): (value: Value) => void {
  const path = `${above}${name}\n`;
  const members = membersOf(type).map((member) => checker(member, path));
  return (value) => {
    if (value === null) {
      if (!nullable) throw nullError(path);
    } else if (type.kind === "struct") for (const [i, check] of members.entries()) check((value as Row)[i]);
    else if (type.kind === "array") (value as Row).forEach(members[0]);
    else if (type.kind === "map") (value as MapValue).values.forEach(members[1]);
  };
}

function nullError(walkedTypePath: string): QueryError {
  const detail = `${walkedTypePath.trim().replaceAll("\n", ".")} cannot be NULL.`;
  return runtimeError("NOT_NULL_ASSERT_VIOLATION", detail, { walkedTypePath });
}
