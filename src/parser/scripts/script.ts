import { scriptError } from "../../errors/script-errors.js";
import type { Statement } from "../../plan/command.js";
import type { Block, Body, Handler, Loop, ScriptStatement, Test } from "../../plan/script.js";
import { quoteName } from "../../types/type-names.js";
import { Cursor, type ParseOptions } from "../cursor.js";
import { expression } from "../expressions.js";
import { identifier } from "../names.js";
import { query } from "../queries.js";
import { atCursorStatement } from "../statements/scripts.js";
import { statement } from "../statements/statement.js";
import { setVariables } from "../statements/variables.js";
import { cursorStatement } from "./cursors.js";
import { DeclarationOrder } from "./declarations.js";
import { fragment, statementEnd } from "./fragments.js";
import { atCondition, atHandler, conditionDeclaration, handlerTriggers, requireDistinctHandlers } from "./handlers.js";
import { Labels } from "./labels.js";

const BODY_ENDS = ["END", "ELSE", "ELSEIF", "WHEN", "UNTIL"];

export function parseScript(text: string, options: ParseOptions): Block {
  return new Cursor(text, options).whole((cursor) => {
    const block = new ScriptParser(cursor).block(undefined);
    cursor.accept(";");
    return block;
  });
}

class ScriptParser {
  private readonly labels = new Labels();
  /** The conditions that the enclosing blocks have declared. */
  private conditions = new Set<string>();

  constructor(private readonly cursor: Cursor) {}

  block(given: string | undefined): Block {
    const { cursor, conditions } = this;
    cursor.expect("BEGIN");
    cursor.accept("NOT", "ATOMIC");
    this.conditions = new Set(conditions);
    const handlers: Handler[] = [];
    const block = this.labels.within(given, "block", (label) => ({
      label,
      body: cursor.at("END") ? [] : this.body(handlers),
    }));
    requireDistinctHandlers(handlers);
    this.conditions = conditions;
    cursor.expect("END");
    return { kind: "block", handlers, ...block };
  }

  /** One or more statements, each ended by a semicolon. A block's list also gathers its `handlers`. */
  private body(handlers?: Handler[]): Body {
    const { cursor } = this;
    const [order, statements] = [new DeclarationOrder(handlers !== undefined), [] as ScriptStatement[]];
    do {
      if (atCondition(cursor)) this.declareCondition(order);
      else if (atHandler(cursor)) {
        const handler = { ...handlerTriggers(cursor, this.conditions), body: this.blockOrStatement() };
        order.add("handler");
        handlers?.push(handler);
      } else {
        const next = cursor.nested(() => this.statement());
        const plain = next.kind === "statement" ? next.names : undefined;
        order.add(plain ? "variable" : next.kind === "declareCursor" ? "cursor" : "statement", plain);
        statements.push(next);
      }
      cursor.expect(";");
    } while (!BODY_ENDS.includes(cursor.peek().key));
    return statements;
  }

  private declareCondition(order: DeclarationOrder): void {
    const name = conditionDeclaration(this.cursor);
    order.add("condition", [name]);
    const condition = quoteName(name);
    if (this.conditions.has(name))
      throw scriptError("DUPLICATE_CONDITION_IN_SCOPE", `${condition} is declared already.`, { condition });
    this.conditions.add(name);
  }

  private statement(): Parsed {
    const { cursor } = this;
    const label = Labels.leading(cursor);
    if (["WHILE", "REPEAT", "LOOP", "FOR"].includes(cursor.peek().key)) {
      const loop = this.labels.within(label, "loop", (name) => this.loop(name));
      cursor.expect("END", loop.kind.toUpperCase());
      Labels.trailing(cursor, label);
      return loop;
    }
    const word = cursor.acceptAny("IF", "CASE", "LEAVE", "ITERATE");
    if (word === "IF" || word === "CASE") return this.choice(word);
    if (word) return { kind: word === "LEAVE" ? "leave" : "iterate", label: this.labels.target(cursor, word) };
    return this.blockOrStatement(label);
  }

  private blockOrStatement(label = Labels.leading(this.cursor)): Parsed {
    const { cursor } = this;
    if (atCursorStatement(cursor)) return cursorStatement(cursor);
    if (cursor.at("BEGIN")) {
      const block = cursor.nested(() => this.block(label));
      Labels.trailing(cursor, label);
      return block;
    }
    let names: readonly string[] | undefined;
    const rule = (own: Cursor) => {
      const parsed = plainStatement(own);
      names = parsed.kind === "declareVariables" ? parsed.names[0] : undefined;
      return parsed;
    };
    return { kind: "statement", statement: fragment(cursor, rule), names };
  }

  private choice(word: "IF" | "CASE"): ScriptStatement {
    const { cursor } = this;
    const subject = word === "CASE" && !cursor.at("WHEN") ? fragment(cursor, expression) : undefined;
    if (word === "CASE") cursor.expect("WHEN");
    const branches = [];
    do branches.push({ test: this.test(), body: this.bodyAfter("THEN") });
    while (cursor.accept(word === "IF" ? "ELSEIF" : "WHEN"));
    const otherwise = cursor.accept("ELSE") ? this.body() : [];
    cursor.expect("END", word);
    return { kind: "choice", subject, branches, otherwise };
  }

  private loop(label: string): Loop {
    const { cursor } = this;
    const word = cursor.expectAny("WHILE", "REPEAT", "LOOP", "FOR");
    if (word === "LOOP") return { kind: "loop", label, body: this.body() };
    if (word === "WHILE") return { kind: "while", label, test: this.test(), body: this.bodyAfter("DO") };
    if (word === "REPEAT") {
      const body = this.body();
      cursor.expect("UNTIL");
      return { kind: "repeat", label, body, test: this.test() };
    }
    const name = cursor.peek(1).key === "AS" ? identifier(cursor).toLowerCase() : undefined;
    if (name !== undefined) cursor.expect("AS");
    const rows = fragment(cursor, query, placeOfDo(cursor));
    return this.labels.within(name, "row", (variable) => ({
      kind: "for",
      label,
      variable,
      query: rows,
      body: this.bodyAfter("DO"),
    }));
  }

  private bodyAfter(word: string): Body {
    this.cursor.expect(word);
    return this.body();
  }

  private test(): Test {
    const first = this.cursor.peek();
    return { expression: fragment(this.cursor, expression), text: this.cursor.textFrom(first) };
  }
}

/** A declaration of variables comes with the name of its first. */
type Parsed = ScriptStatement & { readonly names?: readonly string[] };

/** In a script, SET assigns variables and no settings. */
function plainStatement(cursor: Cursor): Statement {
  if (cursor.at("RESET")) throw cursor.unexpected();
  const setsCatalog = cursor.at("SET", "CATALOG") && !["=", "."].includes(cursor.peek(2).key);
  return !setsCatalog && cursor.accept("SET") ? setVariables(cursor) : statement(cursor);
}

/** A query would take the word DO for an alias. */
function placeOfDo(cursor: Cursor): number {
  const end = statementEnd(cursor) - cursor.index;
  let ahead = 0;
  const isDo = () => cursor.peek(ahead).key === "DO" && ![".", "AS"].includes(cursor.peek(ahead - 1).key);
  while (ahead < end && !isDo()) ahead = cursor.peek(ahead).key === "(" ? cursor.pastGroup(ahead) : ahead + 1;
  return cursor.index + Math.min(ahead, end);
}
