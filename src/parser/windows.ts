import { analysisError, DOCROOT, parseError } from "../errors/query-error.js";
import type { FrameBoundNode, WindowSpecNode } from "../plan/expression-node.js";
import { quoteName } from "../types/type-names.js";
import type { Cursor } from "./cursor.js";
import { expression, sortItem } from "./expressions.js";
import { atNameLiteral, identifier } from "./names.js";

/** What follows OVER. A name gives an empty specification, which its WINDOW clause fills in later. */
export function windowReference(cursor: Cursor): WindowSpecNode {
  const written = windowOrName(cursor);
  if (typeof written !== "string") return written;
  const spec = { partitionBy: [], orderBy: [] };
  cursor.windowUses.push({ name: written, spec });
  return spec;
}

/** Reads a WINDOW clause, and applies it to the uses from `firstUse` on. */
export function windowClause(cursor: Cursor, firstUse: number): void {
  cursor.expect("WINDOW");
  const definitions = new Map<string, WindowSpecNode | string>();
  cursor.list(() => {
    const name = identifier(cursor);
    if (definitions.has(name)) throw windowError("REPETITIVE_WINDOW_DEFINITION", name, "is defined twice");
    cursor.expect("AS");
    definitions.set(name, windowOrName(cursor));
  });
  const specs = new Map([...definitions].map(([name, written]) => [name, followName(written, definitions)]));
  for (const use of cursor.windowUses.splice(firstUse)) {
    if (specs.has(use.name)) Object.assign(use.spec, specs.get(use.name));
    else cursor.windowUses.push(use);
  }
}

export function requireWindowsDefined(cursor: Cursor): void {
  if (cursor.windowUses.length === 0) return;
  const windowName = cursor.windowUses[0].name;
  const detail = `No WINDOW clause defines ${quoteName(windowName)}.`;
  throw analysisError("MISSING_WINDOW_SPECIFICATION", detail, { windowName, docroot: DOCROOT });
}

function followName(written: WindowSpecNode | string, definitions: Map<string, WindowSpecNode | string>) {
  if (typeof written !== "string") return written;
  const target = definitions.get(written);
  if (target === undefined) throw windowError("UNRESOLVED_WINDOW_REFERENCE", written, "is not defined");
  if (typeof target === "string") throw windowError("INVALID_WINDOW_REFERENCE", written, "is itself only a name");
  return target;
}

function windowError(kind: string, name: string, fault: string) {
  const windowName = quoteName(name);
  return parseError(`INVALID_SQL_SYNTAX.${kind}`, `The window ${windowName} ${fault}.`, { windowName });
}

function windowOrName(cursor: Cursor): WindowSpecNode | string {
  if (!cursor.at("(")) return identifier(cursor);
  const isName = () => atNameLiteral(cursor) || (!cursor.at(")") && cursor.peek(1).key === ")");
  return cursor.parenthesized(() => (isName() ? identifier(cursor) : windowSpec(cursor)));
}

function windowSpec(cursor: Cursor): WindowSpecNode {
  const clustered = cursor.accept("CLUSTER", "BY");
  const partitioned = clustered || cursor.accept("PARTITION", "BY") || cursor.accept("DISTRIBUTE", "BY");
  const partitionBy = partitioned ? cursor.list(expression) : [];
  const ordered = !clustered && (cursor.accept("ORDER", "BY") || cursor.accept("SORT", "BY"));
  return { partitionBy, orderBy: ordered ? cursor.list(sortItem) : [], frame: frame(cursor) };
}

function frame(cursor: Cursor): WindowSpecNode["frame"] {
  const word = cursor.acceptAny("ROWS", "RANGE");
  if (!word) return undefined;
  const unit = word === "ROWS" ? "rows" : "range";
  if (!cursor.accept("BETWEEN")) return { unit, start: frameBound(cursor), end: { kind: "currentRow" } };
  const start = frameBound(cursor);
  cursor.expect("AND");
  return { unit, start, end: frameBound(cursor) };
}

function frameBound(cursor: Cursor): FrameBoundNode {
  if (cursor.accept("CURRENT", "ROW")) return { kind: "currentRow" };
  if (cursor.accept("UNBOUNDED", "PRECEDING")) return { kind: "unboundedPreceding" };
  if (cursor.accept("UNBOUNDED", "FOLLOWING")) return { kind: "unboundedFollowing" };
  const offset = expression(cursor);
  if (offset.kind === "attribute" || offset.kind === "subquery") {
    const msg = "The bound of a window frame must be a literal";
    throw parseError("_LEGACY_ERROR_TEMP_0064", `${msg}.`, { msg });
  }
  return { kind: cursor.expectAny("PRECEDING", "FOLLOWING") === "PRECEDING" ? "preceding" : "following", offset };
}
