import { analysisError, unsupported } from "../../errors/query-error.js";
import { containsType, field, structType } from "../../types/data-type.js";
import { quoteName, quoteType } from "../../types/type-names.js";
import type { Row } from "../../types/value.js";
import { toJavaString } from "../text/characters.js";
import { CellSplitter } from "./csv/cells.js";
import { csvDialect } from "./csv/dialect.js";
import { CsvInference } from "./csv/inference.js";
import { packedCsvWriter } from "./csv/packed-writer.js";
import { csvParser } from "./csv/parser.js";
import { csvWriter } from "./csv/writer.js";
import { inferringFunction, readingFunction, writingFunction } from "./document-functions.js";
import { invalidDocument, Malformed } from "./malformed.js";

export const fromCsv = readingFunction("csv", {
  doc: "Reads one CSV record as a struct. A cell that does not fit its field is NULL.",
  example: ["from_csv('1,0.8', 'a INT, b DOUBLE')", "{1, 0.8}"],
  checkEarly({ type, display }) {
    if (type.kind === "struct") return;
    const [inputSchema, dataType] = [`"${display}"`, quoteType(type)];
    throw analysisError("INVALID_SCHEMA.NON_STRUCT_TYPE", `The schema must be a struct, not ${dataType}.`, {
      inputSchema,
      dataType,
    });
  },
  nullable: ([text]) => text.nullable,
  parser(_, fields, options, settings) {
    if (options.singlevariantcolumn !== undefined) throw unsupported("reading CSV as variants");
    const dialect = csvDialect(options, "read");
    const splitter = new CellSplitter(dialect);
    let parse: ReturnType<typeof csvParser> | undefined;
    const absent = { rows: [], fault: new Malformed("it is empty") };
    return (text) => {
      // A type that CSV cannot hold fails only once there is a text to read.
      parse ??= csvParser({ fields, places: fields.map((_, i) => i), width: fields.length }, options, settings);
      return text === "" || text[0] === dialect.comment ? absent : parse(splitter.line(text));
    };
  },
  recordOf: (text) => text || null,
});

export const toCsv = writingFunction("csv", {
  doc: "Writes a struct as one CSV record.",
  example: ["to_csv(named_struct('a', 1, 'b', 'x,y'))", '1,"x,y"'],
  check(type, binder) {
    if (type.kind === "struct" && !containsType(type, ({ kind }) => kind === "variant")) return;
    const [functionName, dataType] = [quoteName(binder.calledAs), quoteType(type)];
    throw binder.mismatch("UNSUPPORTED_INPUT_TYPE", `It takes a struct with no variant in it, not ${dataType}.`, {
      functionName,
      dataType,
    });
  },
  packed: (type, options, settings) =>
    type.kind === "struct" ? packedCsvWriter(type.fields, options, settings) : undefined,
  writer(type, options, settings) {
    const write = csvWriter(type.kind === "struct" ? type.fields : [], options, settings);
    return (row: Row) => toJavaString(write(row)) || null;
  },
});

export const schemaOfCsv = inferringFunction("csv", {
  doc: "The schema that a constant CSV record would be inferred to have, in DDL.",
  example: ["schema_of_csv('1,abc')", "STRUCT<_c0: INT, _c1: STRING>"],
  infer(text, options, settings) {
    const dialect = csvDialect(options, "read");
    if (text === "" || text[0] === dialect.comment) throw invalidDocument("CSV", "it holds no record.");
    const cells = new CellSplitter(dialect).line(text);
    const inference = new CsvInference(cells.length, options, settings);
    inference.add(cells);
    return structType(inference.types.map((type, i) => field(`_c${i}`, type)));
  },
});
