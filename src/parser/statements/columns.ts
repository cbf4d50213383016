import { parseError } from "../../errors/query-error.js";
import type { ColumnDefinition } from "../../plan/command-parts.js";
import type { Cursor } from "../cursor.js";
import { dataType } from "../data-types.js";
import { expression } from "../expressions.js";
import { endsItem } from "../keywords.js";
import { identifier } from "../names.js";
import { stringLiteral } from "../strings.js";
import { withText } from "./clauses.js";

const CONSTRAINT_WORDS = ["CONSTRAINT", "CHECK", "PRIMARY", "UNIQUE", "FOREIGN", "REFERENCES"];

export interface ColumnList {
  readonly columns: readonly ColumnDefinition[];
  /** Something in the list that tables of plain files and functions cannot have. */
  readonly feature?: "CONSTRAINT" | "generated columns" | "identity columns";
}

/** The columns and constraints between the parentheses of CREATE TABLE or CREATE FUNCTION. */
export function columnList(cursor: Cursor): ColumnList {
  const items = cursor.parenthesizedList<ColumnList>(() =>
    atTableConstraint(cursor) ? { columns: [], feature: skipConstraint(cursor) } : column(cursor, identifier(cursor)),
  );
  return { columns: items.flatMap(({ columns }) => columns), feature: items.find(({ feature }) => feature)?.feature };
}

export function atTableConstraint(cursor: Cursor): boolean {
  if (cursor.at("CONSTRAINT")) return CONSTRAINT_WORDS.includes(cursor.peek(2).key);
  return CONSTRAINT_WORDS.includes(cursor.peek().key) && ["(", "KEY"].includes(cursor.peek(1).key);
}

/** What follows a column's name. */
export function column(cursor: Cursor, name: string): ColumnList {
  let definition: ColumnDefinition = { name, type: dataType(cursor), nullable: true };
  const seen = new Set<string>();
  for (;;) {
    if (CONSTRAINT_WORDS.includes(cursor.peek().key)) return { columns: [definition], feature: skipConstraint(cursor) };
    const optionName = cursor.accept("NOT", "NULL") ? "NOT NULL" : cursor.acceptAny("DEFAULT", "COMMENT", "GENERATED");
    const feature = definition.identity ? "identity columns" : definition.generated ? "generated columns" : undefined;
    if (!optionName) return { columns: [definition], feature };
    if (seen.size === seen.add(optionName).size) {
      const detail = `The column ${name} has ${optionName} twice.`;
      throw parseError("CREATE_TABLE_COLUMN_DESCRIPTOR_DUPLICATE", detail, { columnName: name, optionName });
    }
    if (optionName === "NOT NULL") definition = { ...definition, nullable: false };
    else if (optionName === "GENERATED") definition = { ...definition, ...generation(cursor) };
    else if (optionName === "COMMENT") definition = { ...definition, comment: stringLiteral(cursor) };
    else definition = { ...definition, default: withText(cursor, expression).text };
  }
}

function generation(cursor: Cursor): Pick<ColumnDefinition, "generated" | "identity"> {
  const allowsExplicit = cursor.accept("BY", "DEFAULT");
  if (!allowsExplicit) cursor.expect("ALWAYS");
  cursor.expect("AS");
  if (!allowsExplicit && cursor.accept("(")) {
    const { text } = withText(cursor, expression);
    cursor.expect(")");
    return { generated: text };
  }
  cursor.expect("IDENTITY");
  const identity = { start: 1n, step: 1n, allowsExplicit };
  if (!cursor.accept("(")) return { identity };
  while (!cursor.accept(")")) {
    const setting = cursor.expectAny("START", "INCREMENT");
    cursor.expect(setting === "START" ? "WITH" : "BY");
    const sign = cursor.acceptAny("-", "+") ?? "";
    const digits = /^(\d+)L?$/i.exec(cursor.peek().text)?.[1];
    if (digits === undefined) throw cursor.unexpected();
    cursor.index++;
    identity[setting === "START" ? "start" : "step"] = BigInt(sign + digits);
  }
  return { identity };
}

/** The statement is bound to fail, so the details do not matter. */
function skipConstraint(cursor: Cursor): "CONSTRAINT" {
  while (!endsItem(cursor, 0))
    cursor.index = Math.min(cursor.index + (cursor.at("(") ? cursor.pastGroup() : 1), cursor.tokens.length - 1);
  return "CONSTRAINT";
}
