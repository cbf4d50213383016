import { parseError, unsupported } from "../errors/query-error.js";
import type { NodeOfKind, RelationNode } from "../plan/relation-node.js";
import type { Cursor } from "./cursor.js";
import { expression } from "./expressions.js";
import { atJoin, join, lateralOperand } from "./joins.js";
import { canBeTableAlias, startsClause } from "./keywords.js";
import { objectName } from "./name-references.js";
import { atName, identifier, identifierList, multipartName } from "./names.js";
import { rowMembers } from "./nodes.js";
import { atPivot, pivotOrUnpivot } from "./pivots.js";
import { lowerCaseOptions, propertyList } from "./properties.js";
import { atQuery, query } from "./queries.js";
import { sampled } from "./sampling.js";
import { atInteger, atString, stringLiteral, unsignedInteger } from "./strings.js";
import { tableFunction } from "./table-functions.js";
import { watermarked } from "./watermarks.js";

export const ANONYMOUS_SUBQUERY = "__auto_generated_subquery_name";

/** A comma binds as tightly as JOIN, so `a, b JOIN c ON …` may use columns of `a`. */
export function fromClause(cursor: Cursor): RelationNode {
  cursor.expect("FROM");
  let node = relation(cursor);
  const standard = cursor.settings.ansi && cursor.enabled("spark.sql.ansi.relationPrecedence");
  while (cursor.accept(",")) {
    const lateral = cursor.accept("LATERAL");
    const right = lateral ? lateralOperand(cursor) : standard ? relation(cursor) : relationPrimary(cursor);
    node = extended(cursor, { kind: "join", type: "inner", left: node, right, lateral });
  }
  if (!cursor.at("LATERAL", "VIEW")) return node;
  node = lateralViews(cursor, node);
  if (!atPivot(cursor)) return node;
  const word = cursor.peek().key;
  throw parseError(`NOT_ALLOWED_IN_FROM.LATERAL_WITH_${word}`, `${word} cannot follow LATERAL VIEW.`);
}

function relation(cursor: Cursor): RelationNode {
  cursor.accept("LATERAL");
  return extended(cursor, relationPrimary(cursor));
}

function extended(cursor: Cursor, first: RelationNode): RelationNode {
  let node = first;
  while (atJoin(cursor) || atPivot(cursor)) node = atJoin(cursor) ? join(cursor, node) : pivotOrUnpivot(cursor, node);
  return node;
}

export function relationPrimary(cursor: Cursor): RelationNode {
  if (cursor.at("(")) return parenthesizedRelation(cursor);
  if (cursor.at("VALUES") && atQuery(cursor) && !startsClause(cursor, 1)) return inlineTable(cursor);
  if (cursor.at("STREAM", "(") && cursor.accept("STREAM")) return streamedTable(cursor);
  const first = cursor.peek();
  const name = objectName(cursor);
  if (cursor.at("(")) return aliased(cursor, cursor.spanning(first, tableFunction(cursor, name)));
  const span = cursor.spanFrom(first);
  if (cursor.at("CHANGES", "FROM")) throw unsupported("CHANGES FROM; a Delta table has table_changes()");
  const asOf = timeTravel(cursor);
  const options = cursor.at("WITH", "(") && cursor.accept("WITH") ? lowerCaseOptions(propertyList(cursor)) : undefined;
  const sample = sampled(cursor);
  return sample(aliased(cursor, { kind: "table", name, options, asOf, span }));
}

function timeTravel(cursor: Cursor): NodeOfKind<"table">["asOf"] {
  const at = cursor.at("FOR") ? 2 : 1;
  if (cursor.peek(at).key !== "AS" || cursor.peek(at + 1).key !== "OF") return undefined;
  cursor.accept("FOR");
  const unit = cursor.expectAny("VERSION", "SYSTEM_VERSION", "TIMESTAMP", "SYSTEM_TIME");
  cursor.expect("AS", "OF");
  if (!unit.endsWith("VERSION")) return { timestamp: expression(cursor) };
  // The id of an Iceberg snapshot has more digits than a number holds.
  if (atInteger(cursor)) return { version: cursor.next().text };
  return { version: atString(cursor) ? stringLiteral(cursor) : String(unsignedInteger(cursor)) };
}

function streamedTable(cursor: Cursor): RelationNode {
  const name = cursor.parenthesized(objectName);
  const options = cursor.at("WITH", "(") && cursor.accept("WITH") ? lowerCaseOptions(propertyList(cursor)) : undefined;
  return aliased(cursor, { kind: "table", name, options, isStream: true });
}

function parenthesizedRelation(cursor: Cursor): RelationNode {
  const isQuery = atQuery(cursor, 1);
  const inner = cursor.parenthesized(isQuery ? query : () => cursor.nested(relation));
  const input = watermarked(cursor, sampled(cursor)(inner));
  const node = aliased(cursor, input);
  return isQuery && node === input ? { kind: "alias", input, name: ANONYMOUS_SUBQUERY } : node;
}

function aliased(cursor: Cursor, source: RelationNode): RelationNode {
  const input = watermarked(cursor, source);
  const explicit = cursor.accept("AS");
  const isAlias = atName(cursor) && canBeTableAlias(cursor.peek().key) && (explicit || !startsClause(cursor));
  if (explicit && !isAlias) throw cursor.unexpected("an alias");
  if (!isAlias) return input;
  const name = identifier(cursor);
  return { kind: "alias", input, name, columnNames: cursor.at("(") ? identifierList(cursor) : undefined };
}

export function inlineTable(cursor: Cursor): RelationNode {
  const first = cursor.next();
  const rows = cursor.list(expression).map(rowMembers);
  return aliased(cursor, { kind: "values", rows, span: cursor.spanFrom(first) });
}

export function lateralViews(cursor: Cursor, source: RelationNode): RelationNode {
  let input = source;
  while (cursor.accept("LATERAL", "VIEW")) {
    const outer = cursor.peek(1).key !== "(" && cursor.accept("OUTER");
    const generatorName = multipartName(cursor);
    const args = cursor.accept("(", ")") ? [] : cursor.parenthesizedList(expression);
    // Hive allows leaving out the table's name, and Spark then takes the word AS for it.
    const name = identifier(cursor).toLowerCase();
    const named = cursor.accept("AS") || (atName(cursor) && !startsClause(cursor));
    const generator = { kind: "call", name: generatorName, args } as const;
    input = { kind: "lateralView", input, generator, outer, name, columnNames: named ? cursor.list(identifier) : [] };
  }
  return input;
}
