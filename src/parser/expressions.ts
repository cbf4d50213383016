import { limitExceeded } from "../errors/query-error.js";
import type { ExpressionNode, SortOrderNode } from "../plan/expression-node.js";
import type { Cursor } from "./cursor.js";
import { endsItem, startsClause } from "./keywords.js";
import { atName, identifier, identifierList } from "./names.js";
import { balanced, call } from "./nodes.js";
import { atPipe } from "./pipes.js";
import { withPredicate } from "./predicates.js";
import { primary } from "./primary.js";

/** The longest run such as `a + b + c`, whose tree is as deep as it is long. AND and OR have no such limit. */
const MAX_CHAIN = 1000;

interface Operator {
  readonly power: number;
  readonly name: string;
  readonly negated?: boolean;
}

const OPERATORS: Readonly<Record<string, Operator | undefined>> = {
  "=": { power: 1, name: "==" },
  "==": { power: 1, name: "==" },
  "<>": { power: 1, name: "==", negated: true },
  "!=": { power: 1, name: "==", negated: true },
  "<=>": { power: 1, name: "<=>" },
  "<": { power: 1, name: "<" },
  "<=": { power: 1, name: "<=" },
  "!>": { power: 1, name: "<=" },
  ">": { power: 1, name: ">" },
  ">=": { power: 1, name: ">=" },
  "!<": { power: 1, name: ">=" },
  "|": { power: 2, name: "|" },
  "^": { power: 3, name: "^" },
  "&": { power: 4, name: "&" },
  "<<": { power: 5, name: "<<" },
  ">>": { power: 5, name: ">>" },
  ">>>": { power: 5, name: ">>>" },
  "+": { power: 6, name: "+" },
  "-": { power: 6, name: "-" },
  "||": { power: 6, name: "concat" },
  "*": { power: 7, name: "*" },
  "/": { power: 7, name: "/" },
  "%": { power: 7, name: "%" },
  DIV: { power: 7, name: "div" },
};

export function expression(cursor: Cursor): ExpressionNode {
  return cursor.nested(() => logicalChain(cursor, "OR", () => logicalChain(cursor, "AND", negation)));
}

function logicalChain(cursor: Cursor, word: "AND" | "OR", operand: (cursor: Cursor) => ExpressionNode) {
  const operands = [operand(cursor)];
  while (!endsItem(cursor, 1) && cursor.accept(word)) operands.push(operand(cursor));
  return balanced(word.toLowerCase(), operands);
}

function negation(cursor: Cursor): ExpressionNode {
  const first = cursor.peek();
  const negated = !endsItem(cursor, 1) && cursor.acceptAny("NOT", "!");
  const node = negated ? call("not", cursor.nested(negation)) : withPredicate(cursor, valueExpression(cursor));
  return node.span ? node : cursor.spanning(first, node);
}

/** An expression of operators that bind tighter than `weakest`, and so with no AND, OR, IN or LIKE. */
export function valueExpression(cursor: Cursor, weakest = 0): ExpressionNode {
  const first = cursor.peek();
  let left = unary(cursor);
  for (let length = 1; ; length++) {
    const symbol = nextSymbol(cursor);
    const operator = OPERATORS[symbol];
    if (!operator || operator.power <= weakest || atPipe(cursor) || (symbol === "DIV" && !hasOperand(cursor))) break;
    requireShortChain(length);
    if (symbol.startsWith(">>")) takeShift(cursor, symbol);
    else cursor.index++;
    const applied = call(operator.name, left, valueExpression(cursor, operator.power));
    left = cursor.spanning(first, operator.negated ? call("not", applied) : applied);
  }
  return left;
}

export function requireShortChain(length: number): void {
  if (length > MAX_CHAIN) throw limitExceeded("The number of operators in a row", MAX_CHAIN);
}

function hasOperand(cursor: Cursor): boolean {
  return !endsItem(cursor, 1) && !startsClause(cursor, 1);
}

/** Spark takes every ARRAY, MAP and STRUCT to open a type, even in a call, and sees no shift until a `>` has closed it. */
function takeShift(cursor: Cursor, symbol: string): void {
  let open = 0;
  for (const { key } of cursor.tokens.slice(0, cursor.index)) {
    if (key === "ARRAY" || key === "MAP" || key === "STRUCT") open++;
    else if (key === ">" && open > 0) open--;
  }
  if (open > 0)
    throw cursor.unexpected(`a function such as shiftright, since Spark reads no ${symbol} after array, map or struct`);
  cursor.index += symbol.length;
}

function nextSymbol(cursor: Cursor): string {
  const { key, start } = cursor.peek();
  if (!cursor.at(">", ">") || cursor.peek(1).start !== start + 1) return key;
  return cursor.peek(2).key === ">" && cursor.peek(2).start === start + 2 ? ">>>" : ">>";
}

function unary(cursor: Cursor): ExpressionNode {
  const first = cursor.peek();
  const sign = first.key === "-" && cursor.peek(1).kind === "number" ? undefined : cursor.acceptAny("-", "+", "~");
  if (!sign) return primary(cursor);
  return cursor.spanning(first, call(sign === "+" ? "positive" : sign, cursor.nested(unary)));
}

export function namedExpression(cursor: Cursor): ExpressionNode {
  const child = expression(cursor);
  const explicit = !endsItem(cursor, 1) && cursor.accept("AS");
  if (cursor.at("(") && atName(cursor, 1)) return { kind: "alias", child, names: identifierList(cursor) };
  if (!explicit && (!atName(cursor) || startsClause(cursor) || endsAggregates(cursor))) return child;
  return { kind: "alias", child, names: [identifier(cursor)] };
}

/** The words that may follow a named expression in GROUP BY, PIVOT and the pipe operator AGGREGATE. */
function endsAggregates(cursor: Cursor): boolean {
  if (cursor.at("FOR")) return !endsItem(cursor, 1) && !startsClause(cursor, 1);
  return cursor.at("WITH", "ROLLUP") || cursor.at("WITH", "CUBE") || cursor.at("GROUPING", "SETS");
}

export function sortItem(cursor: Cursor): SortOrderNode {
  const key = expression(cursor);
  const ascending = cursor.acceptAny("ASC", "DESC") !== "DESC";
  const nullsFirst = cursor.accept("NULLS") ? cursor.expectAny("FIRST", "LAST") === "FIRST" : ascending;
  return { expression: key, ascending, nullsFirst };
}
