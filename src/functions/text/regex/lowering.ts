import { QueryError } from "../../../errors/query-error.js";
import type { Call } from "../../../plan/expression.js";
import { STRING } from "../../../types/data-type.js";
import { literalArgument, type ScalarLowering } from "../../definition.js";
import { type Sql, sql } from "../../sql.js";
import { isNotAscii, unless } from "../conditional-lowering.js";
import { JavaRegex } from "./java-regex.js";
import { toRe2 } from "./to-re2.js";

const LINE_TERMINATORS = [0x0a, 0x0d, 0x85, 0x2028, 0x2029];

/** Lowers a call on a text and a constant pattern, where RE2 reads the pattern as Java does. */
export function lowerRegexCall(
  text: Sql,
  call: Call,
  native: ScalarLowering,
  write: (pattern: Sql, regex: JavaRegex) => Sql | undefined,
): Sql | undefined {
  const written = literalArgument(call, 1);
  if (typeof written !== "string") return undefined;
  try {
    const regex = new JavaRegex(written);
    const re2 = toRe2(regex.tree.root);
    const lowered = re2 && write(native.literal(re2.source, STRING), regex);
    if (!lowered) return undefined;
    const exceptions = [
      ...(re2.needsAscii ? [isNotAscii(text)] : []),
      ...(re2.needsOpenLastLine ? LINE_TERMINATORS.map((code) => sql`ends_with(${text}, chr(${code}))`) : []),
    ];
    return unless(exceptions, lowered, native);
  } catch (error) {
    // The evaluator reports it, if a row ever reaches the call.
    if (error instanceof QueryError) return undefined;
    throw error;
  }
}
