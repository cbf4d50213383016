import type { Expression } from "../../plan/expression.js";
import { commonType } from "../../types/coercion.js";
import { arrayType, type DataType, type Field, mapType, NULL, STRING, structType } from "../../types/data-type.js";
import { isEnabled } from "../../types/settings.js";
import { quoteName, quoteType } from "../../types/type-names.js";
import type { Value } from "../../types/value.js";
import { wrongArgumentCount } from "../arguments.js";
import { UNIFIES } from "../collation/uses.js";
import { type CallBinder, type Lazy, scalar } from "../definition.js";
import { mayFail } from "../operators/fallibility.js";
import { repeated } from "../parameters.js";
import { type Sql, sql } from "../sql.js";
import { checkMapKey, mapBuilder } from "./map-builder.js";
import { differentTypes, typesOf, unexpectedNull, unified } from "./operands.js";

const evens = <T>(items: readonly T[]) => items.filter((_, i) => i % 2 === 0);
const odds = <T>(items: readonly T[]) => items.filter((_, i) => i % 2 === 1);
const anyNullable = (args: readonly Expression[]) => args.some((arg) => arg.nullable);

/** The arguments' types differ by now only in where they allow NULL. */
function memberType(args: readonly Expression[], { settings }: CallBinder): DataType {
  if (args.length > 0) return commonType(typesOf(args), settings.ansi) ?? args[0].type;
  return isEnabled(settings, "spark.sql.legacy.createEmptyCollectionUsingStringType") ? STRING : NULL;
}

function requirePairs(args: readonly Expression[], binder: CallBinder): void {
  if (args.length % 2 !== 0) throw wrongArgumentCount(binder.calledAs, "2n (n > 0)", args.length);
}

export const array = scalar({
  name: "array",
  doc: "An array of the arguments.",
  example: ["array(1, 2, 3)", "[1, 2, 3]"],
  params: { elements: repeated("any") },
  coerce(args, binder) {
    const elements = unified(args, binder);
    if (!elements) throw differentTypes(args, binder);
    return elements;
  },
  collation: UNIFIES,
  returns: (args, binder) => arrayType(memberType(args, binder), anyNullable(args)),
  nullable: false,
  takes: "nullable",
  evaluate: (...elements: Value[]) => elements,
  lower: (elements, call, native) => sql`CAST([${elements}] AS ${native.type(call.type)})`,
});

function unifiedMapPart(part: "KEY" | "VALUE", args: readonly Expression[], binder: CallBinder): Expression[] {
  const members = unified(args, binder);
  if (members) return members;
  const dataType = `[${typesOf(args).map(quoteType).join(", ")}]`;
  const detail = `Each ${part.toLowerCase()} of a map must have the same type, and these have ${dataType}.`;
  throw binder.mismatch(`CREATE_MAP_${part}_DIFF_TYPES`, detail, { functionName: quoteName("map"), dataType });
}

export const map = scalar({
  name: "map",
  doc: "A map of the arguments, which are a key, its value, the next key and so on.",
  example: ["map('a', 1, 'b', 2)", "{a -> 1, b -> 2}"],
  params: { keysAndValues: repeated("any") },
  coerce(args, binder) {
    requirePairs(args, binder);
    const keys = unifiedMapPart("KEY", evens(args), binder);
    const values = unifiedMapPart("VALUE", odds(args), binder);
    checkMapKey(memberType(keys, binder), binder);
    return keys.flatMap((key, i) => [key, values[i]]);
  },
  collation: { unifies: "pairs" },
  returns: (args, binder) =>
    mapType(memberType(evens(args), binder), memberType(odds(args), binder), anyNullable(odds(args))),
  nullable: false,
  takes: "nullable",
  order: ({ args, interpreted }) => (interpreted ? {} : { first: evens([...args.keys()]) }),
  compile(call) {
    const build = mapBuilder(call);
    return (...args: Value[]) => build(evens(args), odds(args));
  },
  interpreted: (call) => (call.args.slice(2).some(mayFail) ? { ...call, name: "map_in_turns" } : undefined),
});

export const mapInTurns = scalar({
  name: "map_in_turns",
  doc: "`map` as Spark's interpreter has it, which finds a bad key before it computes the next entry.",
  visibility: "private",
  params: map.params,
  returns: map.returns,
  takes: "lazy",
  compile(call) {
    const build = mapBuilder(call);
    return (...args: Lazy[]) => {
      const values: Value[] = [];
      try {
        for (const arg of args) values.push(arg());
      } catch (error) {
        build(evens(values).slice(0, values.length >> 1), odds(values));
        throw error;
      }
      return build(evens(values), odds(values));
    };
  },
});

function fieldNames(names: readonly Expression[], binder: CallBinder): string[] {
  const listed = (items: readonly Expression[]) => `[${items.map(({ display }) => `"${display}"`).join(", ")}]`;
  const invalid = names.filter((name) => name.type.kind !== "string" || !binder.isConstant(name));
  if (invalid.length > 0) {
    const inputExprs = listed(invalid);
    const detail = `Field names must be constant strings, unlike ${inputExprs}.`;
    throw binder.mismatch("CREATE_NAMED_STRUCT_WITHOUT_FOLDABLE_STRING", detail, { inputExprs });
  }
  const values = names.map((name) => binder.constant(name));
  if (values.includes(null)) throw unexpectedNull(listed(names), binder);
  return values.map(String);
}

function fieldOf(name: string, value: Expression): Field {
  const { type, nullable } = value;
  return value.kind === "column" && value.metadata
    ? { name, type, nullable, metadata: value.metadata }
    : { name, type, nullable };
}

function packStruct(values: readonly Sql[]): Sql {
  return sql`struct_pack(${(values.length > 0 ? values : [sql`true`]).map((value, i) => sql`f${i} := ${value}`)})`;
}

export const namedStruct = scalar({
  name: "named_struct",
  doc: "A struct of the arguments, which are a field's name, its value, the next name and so on.",
  example: ["named_struct('a', 1, 'b', 'x')", "{1, x}"],
  params: { namesAndValues: repeated("any") },
  returns(args, binder) {
    requirePairs(args, binder);
    return structType(fieldNames(evens(args), binder).map((name, i) => fieldOf(name, args[2 * i + 1])));
  },
  nullable: false,
  takes: "nullable",
  evaluate: (...args: Value[]) => odds(args),
  lower: (args) => packStruct(odds(args)),
});

export const struct = scalar({
  name: "struct",
  doc: "A struct of the arguments. A column gives its field its name; other fields are col1, col2 and so on.",
  example: ["struct(1, 'x')", "{1, x}"],
  params: { fields: repeated("any") },
  returns: (args) =>
    structType(args.map((arg, i) => fieldOf(arg.kind === "column" ? arg.display : `col${i + 1}`, arg))),
  nullable: false,
  takes: "nullable",
  evaluate: (...fields: Value[]) => fields,
  lower: packStruct,
});
