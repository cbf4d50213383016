import { analysisError } from "../../errors/query-error.js";
import type { ExpressionNode } from "../../plan/expression-node.js";
import type { CursorStatement } from "../../plan/script.js";
import { STRING } from "../../types/data-type.js";
import type { Cursor } from "../cursor.js";
import { identifier, multipartName } from "../names.js";
import { query } from "../queries.js";
import { requireCursors } from "../statements/scripts.js";
import { usingList } from "../statements/variables.js";
import { fragment, statementEnd } from "./fragments.js";

export function cursorStatement(cursor: Cursor): CursorStatement {
  requireCursors(cursor);
  const word = cursor.expectAny("DECLARE", "OPEN", "FETCH", "CLOSE");
  if (word === "DECLARE") return declaration(cursor);
  if (word === "FETCH" && !cursor.accept("NEXT", "FROM")) cursor.accept("FROM");
  const name = multipartName(cursor);
  if (name.length > 2) {
    const cursorName = name.join(".");
    throw analysisError("CURSOR_REFERENCE_INVALID_QUALIFIER", `${cursorName} has too many parts.`, { cursorName });
  }
  if (word === "CLOSE") return { kind: "close", name };
  if (word === "OPEN")
    return { kind: "open", name, args: cursor.accept("USING") ? fragment(cursor, usingList) : () => [] };
  cursor.expect("INTO");
  return { kind: "fetch", name, into: cursor.list(multipartName) };
}

function declaration(cursor: Cursor): CursorStatement {
  const name = identifier(cursor);
  cursor.acceptAny("ASENSITIVE", "INSENSITIVE");
  cursor.expect("CURSOR", "FOR");
  const [first, last] = [cursor.peek(), statementEnd(cursor)];
  const suffix = cursor.tokens.slice(last - 3, last).map(({ key }) => key);
  const end = suffix.join(" ") === "FOR READ ONLY" ? last - 3 : last;
  // OPEN gives the markers their values. Until then any will do, to check the syntax.
  const standIn: ExpressionNode = { kind: "literal", type: STRING, value: "1" };
  const tokens = cursor.tokens.slice(cursor.index, end);
  const named = Object.fromEntries(tokens.map(({ text }) => [text, standIn]));
  const rows = fragment(cursor, query, end, { named, positional: tokens.map(() => standIn) });
  const text = cursor.textFrom(first);
  cursor.accept("FOR", "READ", "ONLY");
  return { kind: "declareCursor", name, query: rows, text };
}
