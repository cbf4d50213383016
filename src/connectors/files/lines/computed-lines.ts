// Where a function gives each row's line, the engine computes the lines on all cores, and only bytes pass through here.
import { isUtf8 } from "node:buffer";
import { createBinder } from "../../../evaluator/binder.js";
import type { Binder } from "../../../functions/definition.js";
import { literal } from "../../../functions/literal.js";
import { columnFor, type Expression } from "../../../plan/expression.js";
import type { Relation } from "../../../plan/plan.js";
import type { Options } from "../../../plan/relation-node.js";
import { append } from "../../../storage/local/staged-files.js";
import { isPacked, vectorValues } from "../../../types/batch.js";
import { containsType, type Field, isNumeric, STRING, structType } from "../../../types/data-type.js";
import type { FileContext } from "../context.js";

/** Gives NULL for a row that gets no line. */
export type LineFunction = (row: Expression, binder: Binder) => Expression;

const ABOUT_FILES = [
  "compression",
  "codec",
  "extension",
  "header",
  "maxrecordsperfile",
  "partitionoverwritemode",
  "path",
];
const BYTES_AT_ONCE = 4 << 20;

/** Whether no option but those `allowed` bears on the lines, and no value can fail to be written. */
export function hasUsualLines(fields: readonly Field[], options: Options, ...allowed: string[]): boolean {
  const isUsual = (key: string) => options[key] === undefined || [...ABOUT_FILES, ...allowed].includes(key);
  const isOther = (type: Field["type"]) =>
    type.userDefined !== undefined ||
    !(isNumeric(type) || /^(boolean|string|date|timestamp|array|struct)/.test(type.kind));
  return Object.keys(options).every(isUsual) && !containsType(structType(fields), isOther);
}

/** A column of lines, each with its ending or else empty, in place of the columns for `fields`. */
export function withLines(
  { plan, columns }: Relation,
  fields: readonly Field[],
  lineOf: LineFunction,
  context: FileContext,
): Relation {
  const binder = createBinder(context.settings);
  const struct = binder.call("named_struct", ...fields.flatMap(({ name }, i) => [literal(name, STRING), columns[i]]));
  const row = { column: columnFor(struct), expression: struct };
  const ended = binder.call("concat", lineOf(row.column, binder), literal("\n", STRING));
  const expression = binder.call("coalesce", ended, literal("", STRING));
  const line = { column: columnFor(expression), expression };
  return {
    plan: { kind: "compute", input: plan, definitions: [row, line] },
    columns: [line.column, ...columns.slice(fields.length)],
  };
}

/** Writes a relation of nothing but such lines to one file. */
export async function appendLines(
  path: string,
  start: string,
  lines: Relation,
  { executor, run }: FileContext,
): Promise<void> {
  const waiting: Uint8Array[] = [Buffer.from(start)];
  let size = 0;
  for await (const {
    columns: [vector],
    length,
  } of executor.run(lines, run)) {
    const packed =
      isPacked(vector) && vector.offsets && vector.data.subarray(vector.offsets[0], vector.offsets[length]);
    const bytes = packed && isUtf8(packed) ? packed : Buffer.from(vectorValues(vector, STRING, length).join(""));
    waiting.push(bytes);
    size += bytes.length;
    if (size < BYTES_AT_ONCE) continue;
    await append(path, Buffer.concat(waiting.splice(0)));
    size = 0;
  }
  await append(path, Buffer.concat(waiting));
}
