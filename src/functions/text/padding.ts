import { BINARY, INTEGER, STRING } from "../../types/data-type.js";
import { isEnabled } from "../../types/settings.js";
import { eagerIfInterpreted } from "../argument-order.js";
import { COMBINES } from "../collation/uses.js";
import { literalArgument, type ScalarFunction, scalar } from "../definition.js";
import { literal } from "../literal.js";
import { optional } from "../parameters.js";
import { sql } from "../sql.js";
import { characterCount, checkLength, joinText, sliceCharacters } from "./characters.js";
import { firstType, isBinary, STRING_OR_BINARY } from "./operands.js";

function padText(text: string, length: number, pad: string, atStart: boolean): string {
  const missing = length - characterCount(text);
  if (missing <= 0 || pad === "") return sliceCharacters(text, 0, Math.max(length, 0));
  const padCount = characterCount(pad);
  checkLength((missing / padCount) * pad.length);
  const filling = pad.repeat(Math.floor(missing / padCount)) + sliceCharacters(pad, 0, missing % padCount);
  return joinText(atStart ? [filling, text] : [text, filling]);
}

function padBytes(bytes: Uint8Array, length: number, pad: Uint8Array, atStart: boolean): Uint8Array {
  if (length <= bytes.length || pad.length === 0) return bytes.subarray(0, Math.max(length, 0));
  checkLength(length);
  const filling = Buffer.alloc(length - bytes.length, pad);
  return Buffer.concat(atStart ? [filling, bytes] : [bytes, filling]);
}

/** Longer results are left to the evaluator, which enforces the limit on length. */
const LONGEST_NATIVE_PADDING = 10_000;

function padding(name: "lpad" | "rpad", example: ScalarFunction["example"]): ScalarFunction {
  const atStart = name === "lpad";
  return scalar({
    name,
    collation: COMBINES,
    doc: `Pads a string or binary at its ${atStart ? "start" : "end"} to a length, or cuts it to that length.`,
    example,
    params: { str: STRING_OR_BINARY, len: INTEGER, pad: optional(STRING_OR_BINARY) },
    coerce([text, length, pad], binder) {
      const alwaysString = isEnabled(binder.settings, "spark.sql.legacy.lpadRpadAlwaysReturnString");
      if (isBinary(text) && (!pad || isBinary(pad)) && !alwaysString) {
        return [text, length, pad ?? literal(Uint8Array.of(0), BINARY)];
      }
      return [binder.cast(text, STRING), length, pad ? binder.cast(pad, STRING) : literal(" ", STRING)];
    },
    returns: firstType,
    order: (call) => (isBinary(call) ? eagerIfInterpreted(call) : {}),
    unbounded: true,
    compile: ({ type }) =>
      type.kind === "binary"
        ? (bytes: Uint8Array, length: number, pad: Uint8Array) => padBytes(bytes, length, pad, atStart)
        : (text: string, length: number, pad: string) => padText(text, length, pad, atStart),
    lower(args, call) {
      const [length, pad] = [literalArgument(call, 1), literalArgument(call, 2)];
      const isModest = typeof length === "number" && length >= 0 && length <= LONGEST_NATIVE_PADDING;
      return isModest && typeof pad === "string" && pad !== "" ? sql`${sql.raw(name)}(${args})` : undefined;
    },
  });
}

export const lpad = padding("lpad", ["lpad('7', 3, '0')", "007"]);
export const rpad = padding("rpad", ["rpad('7', 3, '0')", "700"]);
