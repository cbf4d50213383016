import { analysisError, invalidPlanError } from "../errors/query-error.js";
import type { Binder } from "../functions/definition.js";
import { literal } from "../functions/literal.js";
import { type Column, type Expression, newColumn } from "../plan/expression.js";
import type { PythonFunction } from "../plan/python-function.js";
import { containsType, type DataType, type Field, field, STRING } from "../types/data-type.js";
import { quoteName, quoteType } from "../types/type-names.js";

export function fieldsOf(columns: readonly Expression[]): Field[] {
  return columns.map(({ display, type }) => field(display, type));
}

/** Spark names a function's arguments by position. */
export function argumentFields(values: readonly Expression[]): Field[] {
  return values.map(({ type }, i) => field(`_${i}`, type));
}

export function columnsOf(fields: readonly Field[]): Column[] {
  return fields.map(({ name, type, nullable, metadata }) => newColumn(name, type, nullable, metadata));
}

export function structOf(fields: readonly Field[], values: readonly Expression[], binder: Binder): Expression {
  return binder.call("named_struct", ...fields.flatMap(({ name }, i) => [literal(name, STRING), values[i]]));
}

export function returnTypeOf({ name, returnType }: PythonFunction): DataType {
  if (!returnType) {
    const message = `The Python function ${name} has no return type.`;
    throw invalidPlanError("INTERNAL_ERROR", message, { message });
  }
  if (!containsType(returnType, (type) => type.kind === "string" && type.bound !== undefined)) return returnType;
  throw analysisError(
    "UNSUPPORTED_CHAR_OR_VARCHAR_AS_STRING",
    `The Python function ${name} cannot return CHAR or VARCHAR.`,
  );
}

export function returnedFields(fn: PythonFunction): readonly Field[] {
  const type = returnTypeOf(fn);
  if (type.kind !== "struct")
    throw invalidPlanError(
      "INVALID_SCHEMA_TYPE_NON_STRUCT",
      `The Python function ${fn.name} must return a struct, not ${quoteType(type)}.`,
      { dataType: quoteType(type) },
    );
  return type.fields;
}

/** Named arguments come last, and each name once. */
export function checkArgumentNames(fn: PythonFunction, args: readonly { readonly name?: string }[]): void {
  const routineName = quoteName(fn.name);
  args.forEach(({ name }, i) => {
    if (name === undefined) return;
    const parameters = { routineName, parameterName: quoteName(name) };
    const later = args.slice(i + 1);
    if (later.some((other) => other.name === undefined)) {
      throw analysisError(
        "UNEXPECTED_POSITIONAL_ARGUMENT",
        `In the call of ${routineName}, an argument with no name follows ${name}.`,
        parameters,
      );
    }
    if (later.some((other) => other.name === name)) {
      const condition = "DUPLICATE_ROUTINE_PARAMETER_ASSIGNMENT.DOUBLE_NAMED_ARGUMENT_REFERENCE";
      throw analysisError(condition, `The call of ${routineName} names ${name} twice.`, parameters);
    }
  });
}
