import type { Expression } from "../../plan/expression.js";
import type { Options } from "../../plan/relation-node.js";
import { containsType, type DataType, type Field, field, STRING } from "../../types/data-type.js";
import type { Settings } from "../../types/settings.js";
import { quoteType, typeSql } from "../../types/type-names.js";
import type { Value } from "../../types/value.js";
import { notConstant, unexpectedNull } from "../collections/operands.js";
import { type CallBinder, type Implementation, type ScalarFunction, scalar } from "../definition.js";
import { exactArgument } from "../implicit-casts.js";
import { literal } from "../literal.js";
import { optional } from "../parameters.js";
import { optionsArgument, optionsOf, schemaArgument } from "./arguments.js";
import type { PackedWriter } from "./packed-printing.js";
import {
  badRecordsOption,
  cannotDrop,
  checkCorruptColumn,
  contentFields,
  type Parsed,
  recordSettler,
} from "./records.js";

// CSV, JSON and XML each have a function that reads, one that writes and one that infers. These are their three shapes.

type Format = "csv" | "json" | "xml";
type Description = Pick<ScalarFunction, "doc" | "example">;

/** Schemas and options do not show in a column's name. */
export function firstArgumentOnly([first]: readonly string[], binder: CallBinder): string {
  return `${binder.calledAs}(${first})`;
}

interface Reading extends Description, Pick<ScalarFunction, "display" | "nullable"> {
  /** Spark looks at a CSV schema before the options, and at the others after. */
  checkEarly?(schema: Expression): void;
  check?(type: DataType, binder: CallBinder): void;
  /** `fields` are those of a struct that come from the text. Any other type is read as a row of one field. */
  parser(type: DataType, fields: readonly Field[], options: Options, settings: Settings): (text: string) => Parsed;
  /** The text that a malformed record is said to have. */
  recordOf?(text: string): string | null;
}

export function readingFunction(format: Format, reading: Reading): ScalarFunction {
  const { checkEarly, check, parser, recordOf = (text) => text, ...signature } = reading;
  return scalar({
    name: `from_${format}`,
    params: { [format]: "any", schema: "any", options: optional("any") },
    coerce(args, binder) {
      const schema = schemaArgument(args[1], binder);
      checkEarly?.(schema);
      const options = optionsArgument(args[2], binder);
      check?.(schema.type, binder);
      const checked = [exactArgument(args, 0, STRING, binder), schema, options];
      checkBadRecords(schema.type, optionsOf({ args: checked }), binder);
      return checked;
    },
    returns: ([, { type }]) => type,
    nullable: true,
    display: firstArgumentOnly,
    ...signature,
    // The schema is passed as a NULL of its type.
    takes: "nullable",
    compile(call) {
      const { type, settings } = call;
      const options = optionsOf(call);
      const badRecords = badRecordsOption(options, settings);
      const fields = type.kind === "struct" ? type.fields : [field("", type)];
      const parse = parser(type, contentFields(fields, badRecords), options, settings);
      const settle = recordSettler(fields, badRecords);
      return (text: string | null): Value => {
        const row = text === null ? undefined : settle(parse(text), recordOf(text)).at(0);
        return (type.kind === "struct" ? row : row?.[0]) ?? null;
      };
    },
  });
}

function checkBadRecords(type: DataType, options: Options, binder: CallBinder): void {
  const badRecords = badRecordsOption(options, binder.settings);
  if (badRecords.mode === "DROPMALFORMED") throw cannotDrop(binder.calledAs);
  if (type.kind === "struct") checkCorruptColumn(type.fields, badRecords);
}

export function requireStringKeys(subCondition: string, type: DataType, binder: CallBinder): void {
  if (!containsType(type, (part) => part.kind === "map" && part.key.kind !== "string")) return;
  const schema = quoteType(type);
  throw binder.mismatch(subCondition, `The keys of maps must be strings, unlike in ${schema}.`, { schema });
}

interface Writing extends Description {
  check(type: DataType, binder: CallBinder): void;
  writer(type: DataType, options: Options, settings: Settings): Implementation;
  packed?(type: DataType, options: Options, settings: Settings): PackedWriter | undefined;
}

export function writingFunction(format: Format, { check, writer, packed, ...description }: Writing): ScalarFunction {
  return scalar({
    ...description,
    name: `to_${format}`,
    params: { value: "any", options: optional("any") },
    coerce([value, written], binder) {
      const options = optionsArgument(written, binder);
      if (value.type.kind === "null") return [literal(null, value.type), options];
      check(value.type, binder);
      return [value, options];
    },
    returns: STRING,
    nullable: true,
    display: firstArgumentOnly,
    compile: (call) => writer(call.args[0].type, optionsOf(call), call.settings),
    packsFirstOnly: true,
    packsSlowly: true,
    compilePacked(call) {
      const write = packed?.(call.args[0].type, optionsOf(call), call.settings);
      return write && (([column], length) => write(column, length));
    },
  });
}

interface Inferring extends Description {
  infer(text: string, options: Options, settings: Settings): DataType;
}

export function inferringFunction(format: Format, { infer, ...description }: Inferring): ScalarFunction {
  return scalar({
    ...description,
    name: `schema_of_${format}`,
    params: { [format]: "any", options: optional("any") },
    coerce(args, binder) {
      const options = optionsArgument(args[1], binder);
      if (!binder.isConstant(args[0])) throw notConstant(format, args[0], binder);
      if (binder.constant(args[0]) === null) throw unexpectedNull(format, binder);
      return [exactArgument(args, 0, STRING, binder), options];
    },
    returns: STRING,
    nullable: false,
    display: firstArgumentOnly,
    compile: (call) => (text: string) => typeSql(infer(text, optionsOf(call), call.settings)),
  });
}
