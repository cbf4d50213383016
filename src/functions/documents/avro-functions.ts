import { isDataError, unclassifiedError, unsupported } from "../../errors/query-error.js";
import type { Call, Expression } from "../../plan/expression.js";
import type { Options } from "../../plan/relation-node.js";
import { asNullable, BINARY, type DataType, mapType, NULL, STRING } from "../../types/data-type.js";
import { hostZone } from "../../types/datetime/zones.js";
import type { Settings } from "../../types/settings.js";
import { typeSql } from "../../types/type-names.js";
import { asBuffer } from "../../types/utf8.js";
import { type CallBinder, literalArgument, scalar } from "../definition.js";
import { exactArgument } from "../implicit-casts.js";
import { literal } from "../literal.js";
import { withDefault } from "../parameters.js";
import { optionsOf } from "./arguments.js";
import { avroSchemaOf } from "./avro/avro-types.js";
import { decoder } from "./avro/decoder.js";
import { encoder } from "./avro/encoder.js";
import { avroOptions, rebaseModeInWrite } from "./avro/options.js";
import { type AvroSchema, parseAvroSchema } from "./avro/schema.js";
import { sqlTypeOf } from "./avro/sql-types.js";
import { ByteReader } from "./bytes/byte-reader.js";
import { ByteWriter } from "./bytes/byte-writer.js";
import { readingCalendar, rebaseModeInRead, writingCalendar } from "./calendars.js";
import { badRecordsOption, cannotDrop } from "./records.js";

const OMITTED = withDefault("any", null, NULL);

export const fromAvro = scalar({
  name: "from_avro",
  doc: "Reads one value in Avro's binary encoding, given the JSON of the schema that it was written with.",
  example: [`from_avro(X'04020400', '{"type": "array", "items": "int"}')`, "[1, 2]"],
  params: { data: "any", schema: "any", options: OMITTED },
  coerce(args, binder) {
    const constants = [constantSchema(args[1], binder), constantOptions(args[2], binder)];
    return [exactArgument(args, 0, BINARY, binder), ...constants];
  },
  returns: (args, { settings }) => readingOf({ args }, settings).type,
  nullable: true,
  compile({ args, settings }) {
    const { options, failsFast, ...schemas } = readingOf({ args }, settings);
    const mode = rebaseModeInRead("Avro", "datetime", options, settings);
    const calendar = readingCalendar({ format: "Avro", mode, zone: hostZone() });
    const decode = decoder({ ...schemas, path: [] }, { settings, calendar, isPositional: false });
    const nulls = schemas.type.kind === "struct" ? schemas.type.fields.map(() => null) : null;
    return (bytes: Uint8Array) => {
      try {
        return decode(new ByteReader(asBuffer(bytes), "Avro value"));
      } catch (error) {
        if (!isDataError(error)) throw error;
        if (!failsFast) return nulls;
        const detail = `Malformed records are detected by from_avro. ${error.detail} With the mode PERMISSIVE they give NULL.`;
        throw unclassifiedError("SparkException", detail);
      }
    };
  },
});

export const toAvro = scalar({
  name: "to_avro",
  doc: "Writes a value in Avro's binary encoding, with the given schema's JSON or one that suits its type.",
  example: ["hex(to_avro(named_struct('id', 1, 'name', 'ann')))", "0206616E6E"],
  params: { value: "any", schema: OMITTED },
  coerce: ([value, schema], binder) => [value, constantSchema(schema, binder)],
  returns: BINARY,
  nullable: ([value]) => value.nullable,
  compile(call) {
    const [{ type, nullable }] = call.args;
    const { settings } = call;
    const text = literalArgument(call, 1) || JSON.stringify(avroSchemaOf(type, nullable));
    const calendar = writingCalendar({ format: "Avro", mode: rebaseModeInWrite(settings), zone: hostZone() });
    const encode = encoder(type, parseAvroSchema(String(text)), { settings, calendar, isPositional: false });
    const output = new ByteWriter();
    return (value) => {
      output.length = 0;
      encode(output, value);
      return output.take();
    };
  },
});

export const schemaOfAvro = scalar({
  name: "schema_of_avro",
  doc: "The type that `from_avro` gives for an Avro schema's JSON, in DDL.",
  example: [`schema_of_avro('["int", "string"]')`, "STRUCT<member0: INT, member1: STRING>"],
  params: { schema: "any", options: OMITTED },
  coerce: ([schema, options], binder) => [constantSchema(schema, binder), constantOptions(options, binder)],
  returns: STRING,
  nullable: false,
  takes: "nullable",
  compile: (call) => () => typeSql(readingOf(call, call.settings).type),
});

/** What the last two arguments, a schema and options, ask for. */
function readingOf(
  call: Pick<Call, "args">,
  settings: Settings,
): { written: AvroSchema; wanted: AvroSchema; type: DataType; options: Options; failsFast: boolean } {
  const options = optionsOf(call);
  if (options.avroschemaurl !== undefined) throw unsupported("the option avroSchemaUrl in a function");
  const { mode } = badRecordsOption({ mode: "FAILFAST", ...options }, settings);
  if (mode === "DROPMALFORMED") throw cannotDrop("from_avro");
  const written = parseAvroSchema(String(literalArgument(call, -2)));
  const wanted = options.avroschema === undefined ? written : parseAvroSchema(options.avroschema);
  const type = sqlTypeOf(wanted, avroOptions(options), settings);
  const failsFast = mode === "FAILFAST";
  return { written, wanted, options, failsFast, type: failsFast ? type : asNullable(type) };
}

/** NULL becomes an empty string, since it does not make the result NULL. */
function constantSchema(argument: Expression, binder: CallBinder): Expression {
  const isText = argument.type.kind === "string" || argument.type.kind === "null";
  if (!isText || !binder.isConstant(argument)) throw notConstant("The schema must be a constant string.", binder);
  return { ...literal(binder.constant(argument) ?? "", STRING), display: argument.display };
}

function constantOptions(argument: Expression, binder: CallBinder): Expression {
  const { type, display } = argument;
  const parts = type.kind === "map" ? [type.key, type.value] : [];
  const isMap =
    type.kind === "null" || (type.kind === "map" && parts.every(({ kind }) => /^(string|null)$/.test(kind)));
  if (!isMap || !binder.isConstant(argument, "replaced", "late"))
    throw notConstant("The options must be a constant map of strings.", binder);
  return { ...literal(binder.constant(argument) ?? { keys: [], values: [] }, mapType(STRING, STRING)), display };
}

function notConstant(msg: string, binder: CallBinder) {
  return binder.mismatch("TYPE_CHECK_FAILURE_WITH_HINT", msg, { msg, hint: "" });
}
