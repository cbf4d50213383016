import { identifierText } from "../../analyzer/analyze.js";
import { cancelled } from "../../errors/execution-errors.js";
import { scriptError } from "../../errors/script-errors.js";
import { call } from "../../parser/nodes.js";
import { parseScript } from "../../parser/scripts/script.js";
import type { CommandOfKind, Statement } from "../../plan/command.js";
import type { ExpressionNode } from "../../plan/expression-node.js";
import type { Relation } from "../../plan/plan.js";
import type { Body, Loop, ScriptStatement, Test } from "../../plan/script.js";
import { letOthersIn } from "../../types/turns.js";
import { analysisContext } from "../analysis-context.js";
import { evaluate } from "../commands/constants.js";
import { output } from "../commands/output.js";
import { declareRow } from "../commands/variables.js";
import { type RunningScript, runningScripts } from "../local-variables.js";
import type { Run } from "../name-lookup.js";
import { fieldsOf } from "../schema-text.js";
import { runCursorStatement } from "./cursors.js";
import { findHandler, isCatchable, isNoData, newScope, type Scope } from "./scope.js";

/** Why a statement did not simply end. It goes up until it meets its label. `exit` comes from an EXIT handler. */
type Jump = { readonly kind: "leave" | "iterate" | "exit"; readonly label: string } | undefined;

/** A step's value, or else what a handler has made of its failure. */
type Attempt<T> = { readonly value: T } | { readonly jump: Jump };

/** Runs `BEGIN … END`, and gives the rows of the last query that ran. */
export async function runScript({ text, parameters }: CommandOfKind<"script">, { session, signal }: Run) {
  const run = { session, signal: AbortSignal.any([signal]) };
  const script: RunningScript = { scope: undefined, outside: signal };
  runningScripts.set(run.signal, script);
  const evaluateText = (node: ExpressionNode) => identifierText(node, analysisContext(session, run.signal));
  const block = parseScript(text, { ...session.parseOptions(), parameters, evaluateText });
  const interpreter = new Interpreter(script, run);
  await interpreter.execute(block, newScope("", undefined));
  return interpreter.result;
}

class Interpreter {
  result: Relation | undefined;

  constructor(
    private readonly script: RunningScript,
    private readonly run: Run,
  ) {}

  async execute(statement: ScriptStatement, scope: Scope): Promise<Jump> {
    await letOthersIn();
    if (this.run.signal.aborted) throw cancelled();
    switch (statement.kind) {
      case "statement":
        return jumpOf(await this.attempt(scope, () => this.plain(statement.statement())));
      case "declareCursor":
      case "open":
      case "fetch":
      case "close":
        return jumpOf(await this.attempt(scope, () => runCursorStatement(statement, scope, this.run)));
      case "leave":
      case "iterate":
        return statement;
      case "block": {
        const jump = await this.all(statement.body, newScope(statement.label, scope, statement.handlers));
        return jump?.label === statement.label ? undefined : jump;
      }
      case "choice": {
        const chosen = await this.attempt(scope, () => this.choose(statement));
        return "value" in chosen ? this.all(chosen.value, scope) : chosen.jump;
      }
      case "loop":
      case "while":
      case "repeat":
      case "for": {
        const jump = await (statement.kind === "for" ? this.forEachRow(statement, scope) : this.loop(statement, scope));
        return jump?.label === statement.label ? undefined : jump;
      }
    }
  }

  private async all(body: Body, scope: Scope): Promise<Jump> {
    for (const statement of body) {
      const jump = await this.execute(statement, scope);
      if (jump) return jump;
    }
    return undefined;
  }

  private async round({ body, label }: Loop, scope: Scope): Promise<Jump> {
    const jump = await this.all(body, scope);
    return jump?.kind === "iterate" && jump.label === label ? undefined : jump;
  }

  private async loop(loop: Loop, scope: Scope): Promise<Jump> {
    for (let isFirst = true; ; isFirst = false) {
      if (loop.kind === "while" || (loop.kind === "repeat" && !isFirst)) {
        const holds = await this.attempt(scope, () => this.holds(loop.test));
        if (!("value" in holds)) return holds.jump;
        if (holds.value === (loop.kind === "repeat")) return undefined;
      }
      const jump = await this.round(loop, scope);
      if (jump) return jump;
    }
  }

  private async forEachRow(loop: Extract<Loop, { kind: "for" }>, scope: Scope): Promise<Jump> {
    const { session, signal } = this.run;
    const read = await this.attempt(scope, async () => {
      const relation = await session.analyze(loop.query(), signal);
      return { columns: relation.columns, rows: await session.collect(relation, signal) };
    });
    if (!("value" in read)) return read.jump;
    const { columns, rows } = read.value;
    for (const row of rows) {
      const own = newScope(loop.variable, scope);
      const declared = await this.attempt(own, async () => declareRow(columns, row, own, this.run));
      if (!("value" in declared)) return declared.jump;
      const jump = await this.round(loop, own);
      if (jump) return jump;
    }
    return undefined;
  }

  private async choose({ subject, branches, otherwise }: Extract<ScriptStatement, { kind: "choice" }>): Promise<Body> {
    const value = subject && (await evaluate(subject(), this.run));
    const left: ExpressionNode | undefined = value && { kind: "literal", type: value.type, value: value.value };
    for (const { test, body } of branches) {
      const expression = left ? () => call("=", left, test.expression()) : test.expression;
      if (await this.holds({ ...test, expression })) return body;
    }
    return otherwise;
  }

  private async holds({ expression, text }: Test): Promise<boolean> {
    const { type, value } = await evaluate(expression(), this.run);
    if (type.kind === "boolean") return value === true;
    const invalidStatement = text.toUpperCase();
    throw scriptError("INVALID_BOOLEAN_STATEMENT", `The condition ${text} is not a BOOLEAN.`, { invalidStatement });
  }

  private async plain(statement: Statement): Promise<void> {
    const { session, signal } = this.run;
    const isQuery = statement.kind === "query";
    const relation = await (isQuery ? session.analyze(statement.query, signal) : session.runCommand(statement, signal));
    // The output of a command, such as SHOW, is not a script's result.
    if (isQuery || (statement.kind === "executeImmediate" && relation.columns.length > 0))
      this.result = output(fieldsOf(relation), await session.collect(relation, signal));
  }

  /** Does one step in a scope. If it fails, the handler runs at once, and a CONTINUE one gives no jump. */
  private async attempt<T>(scope: Scope, step: () => Promise<T>): Promise<Attempt<T>> {
    this.script.scope = scope;
    try {
      return { value: await step() };
    } catch (error) {
      if (!isCatchable(error)) throw error;
      const found = findHandler(error, scope);
      if (!found && !isNoData(error)) throw error;
      if (!found) return { jump: undefined };
      const jump = await this.execute(found.handler.body, { ...newScope("", found.scope), isHandling: true });
      // As on Spark, LEAVE or ITERATE of an outer label ends only the handler.
      if (jump?.kind === "exit") return { jump };
      return { jump: found.handler.action === "EXIT" ? { kind: "exit", label: found.scope.label } : undefined };
    }
  }
}

function jumpOf(attempt: Attempt<unknown>): Jump {
  return "jump" in attempt ? attempt.jump : undefined;
}
