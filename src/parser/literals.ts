import { parseError } from "../errors/query-error.js";
import type { ExpressionNode } from "../plan/expression-node.js";
import { BINARY, NULL, TIME } from "../types/data-type.js";
import { dateLiteral, timestampLiteral } from "../types/datetime/text.js";
import { parseTime } from "../types/datetime/time-of-day.js";
import type { Cursor } from "./cursor.js";
import { atInterval, intervalLiteral, intervalOfText } from "./intervals.js";
import { marker, markerLength } from "./markers.js";
import { atName } from "./names.js";
import { booleanNode, stringNode } from "./nodes.js";
import { numberLiteral } from "./numbers.js";
import { atString, isStringToken, singleString, stringLiteral } from "./strings.js";

/** Takes a literal or a parameter marker, if one comes next. */
export function constant(cursor: Cursor): ExpressionNode | undefined {
  const { kind, key } = cursor.peek();
  if (kind === "number" || (key === "-" && cursor.peek(1).kind === "number")) return numberLiteral(cursor);
  if (atString(cursor)) return stringNode(stringLiteral(cursor));
  if (markerLength(cursor) > 0) return marker(cursor);
  if (kind !== "word") return undefined;
  if (cursor.peek(1).key !== "." && cursor.peek(1).key !== "(") {
    if (cursor.accept("NULL")) return { kind: "literal", type: NULL, value: null };
    if (cursor.acceptAny("TRUE", "FALSE")) return booleanNode(key === "TRUE");
  }
  if (atInterval(cursor)) return intervalLiteral(cursor);
  return isStringToken(cursor, 1) && key !== "CASE" && (atName(cursor) || key === "TIME")
    ? typedLiteral(cursor)
    : undefined;
}

function typedLiteral(cursor: Cursor): ExpressionNode {
  const word = cursor.next().key;
  const text = singleString(cursor);
  const node = typedValue(cursor, word, text);
  if (node) return node;
  const parameters = { valueType: `"${word}"`, value: `'${text}'` };
  throw parseError("INVALID_TYPED_LITERAL", `'${text}' is not a valid ${word} literal.`, parameters);
}

function typedValue(cursor: Cursor, word: string, text: string): ExpressionNode | undefined {
  switch (word) {
    case "DATE": {
      const typed = dateLiteral(text, cursor.settings);
      return typed && { kind: "literal", ...typed };
    }
    case "TIMESTAMP":
    case "TIMESTAMP_LTZ":
    case "TIMESTAMP_NTZ": {
      const typed = timestampLiteral(text, word, cursor.settings);
      return typed && { kind: "literal", ...typed };
    }
    case "INTERVAL":
      return intervalOfText(cursor, text);
    case "X":
      if (/[^\da-f]/i.test(text)) return undefined;
      return { kind: "literal", type: BINARY, value: Buffer.from(text.length % 2 ? `0${text}` : text, "hex") };
    case "TIME": {
      const value = parseTime(text);
      return value === undefined ? undefined : { kind: "literal", type: TIME, value };
    }
    default: {
      const supportedTypes = '"DATE", "TIMESTAMP_NTZ", "TIMESTAMP_LTZ", "TIMESTAMP", "INTERVAL", "X", "TIME"';
      const detail = `${word} cannot stand before a string to give it a type. These can: ${supportedTypes}.`;
      throw parseError("UNSUPPORTED_TYPED_LITERAL", detail, { unsupportedType: `"${word}"`, supportedTypes });
    }
  }
}
