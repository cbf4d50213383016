import { internalError } from "../../errors/query-error.js";
import { fold } from "../../evaluator/folding.js";
import { turnsOf } from "../../functions/argument-order.js";
import { isCast } from "../../functions/cast/cast-to.js";
import { dependsOnCollation } from "../../functions/collation/calls.js";
import type { LambdaLowering, Lowering } from "../../functions/definition.js";
import { isLiteral } from "../../functions/literal.js";
import {
  mayFail,
  mayFailBesideNull,
  mayRejectValue,
  readsTextBesideNull,
} from "../../functions/operators/fallibility.js";
import { definitionOf } from "../../functions/registry.js";
import { type Sql, sql } from "../../functions/sql.js";
import { type Call, type Column, type Expression, newColumn, type Subquery } from "../../plan/expression.js";
import { isDeterministic } from "../../plan/fingerprint.js";
import { conjuncts, subqueriesIn, usedColumns } from "../../plan/references.js";
import { mapChildren, someExpression } from "../../plan/traversal.js";
import { BOOLEAN } from "../../types/data-type.js";
import type { Settings } from "../../types/settings.js";
import { engineTypeSql } from "../engine-types.js";
import { castSql, literalSql } from "../sql-text.js";
import type { Statement } from "../statement.js";
import { packedImplementation, packedKernelSql, rowKernelSql } from "./kernel-calls.js";

/** A lowering may repeat an argument only while that stays cheap: SQL has no way to name a value. */
const LONGEST_REPEATED_SQL = 1200;

interface Lowered {
  /** Made on demand, since the parent may yet take this expression into its own kernel. */
  readonly sql: () => Sql;
  readonly usesKernel: boolean;
  /** Set where its kernels work on packed columns, so that joining them with others would slow them. */
  readonly isPacked?: boolean;
}

/** Where a call stands: it gives a value, or is a condition on the rows of one table or, perhaps, of a join. */
type Place = "value" | "filter" | "join";

export interface OperatorContext {
  readonly statement: Statement;
  readonly expressions: ExpressionLowerer;
}

export function columnName({ id }: Column): Sql {
  return sql`c${id}`;
}

function isNativeOrPacked({ usesKernel, isPacked }: Lowered): boolean {
  return !usesKernel || isPacked === true;
}

function isAlwaysNull(value: Expression): boolean {
  return isLiteral(value, null) || value.type.kind === "null" || (isCast(value) && isAlwaysNull(value.args[0]));
}

/** Spark does not compute an argument after a NULL. A cast or a division fails too often to leave that to a fallback. */
function sparedAfterNulls(call: Call, lowered: readonly Lowered[]): Lowered[] {
  const isPlain = (arg: Expression): boolean =>
    isCast(arg) ? isPlain(arg.args[0]) : !mayFail(arg) && isDeterministic(arg) && subqueriesIn(arg).length === 0;
  const spared = [...lowered];
  const earlier: Lowered[] = [];
  for (const { index, stops } of turnsOf(call, definitionOf(call.name, "scalar"))) {
    const [arg, own, guards] = [call.args[index], lowered[index], [...earlier]];
    const present = () => sql.and(guards.map((guard) => sql`${guard.sql()} IS NOT NULL`));
    if (guards.length > 0 && mayRejectValue(arg))
      spared[index] = { ...own, sql: () => sql`(CASE WHEN ${present()} THEN ${own.sql()} END)` };
    if (stops && !own.usesKernel && arg.nullable && isPlain(arg)) earlier.push(own);
  }
  return spared;
}

/**
 * Turns expressions into engine SQL: native where a definition gives a lowering, and otherwise one kernel for the
 * whole subtree, so that a row crosses into JavaScript once.
 */
export class ExpressionLowerer {
  /** What stands for each parameter of a lambda. */
  private readonly parameters = new Map<number, Sql>();

  constructor(
    private readonly statement: Statement,
    private readonly subquerySql: (subquery: Subquery, values: readonly Sql[]) => Sql,
  ) {}

  sql(expression: Expression): Sql {
    return this.lower(fold(expression, this.statement.clock)).sql();
  }

  /** Keeps ANDs and the comparisons under them native, so that the engine can push them down and join on them. */
  condition(expression: Expression, place: "filter" | "join" = "join"): Sql {
    return sql.and(conjuncts(fold(expression, this.statement.clock)).map((part) => this.lower(part, place).sql()));
  }

  /** The tools that every kind of definition lowers with. */
  tools(settings: Settings): Lowering {
    return {
      literal: literalSql,
      type: engineTypeSql,
      raise: (error) => this.statement.raise(error),
      evaluate: (name, operands, type) => {
        const args = operands.map((operand) => newColumn("", operand.type, true));
        const call: Call = {
          kind: "call",
          name,
          args,
          type,
          settings,
          nullable: true,
          deterministic: definitionOf(name, "scalar").deterministic ?? true,
          display: name,
        };
        const sources = new Map(args.map(({ id }, i) => [id, operands[i].sql]));
        const runPacked = packedImplementation(call);
        if (!runPacked) return this.kernel(call, sources);
        return packedKernelSql(call, runPacked, [...sources.values()], undefined, this.statement);
      },
    };
  }

  private lower(expression: Expression, place: Place = "value"): Lowered {
    switch (expression.kind) {
      case "literal":
        return { usesKernel: false, sql: () => literalSql(expression.value, expression.type) };
      case "column":
        return { usesKernel: false, sql: () => this.column(expression) };
      case "subquery":
        return {
          usesKernel: false,
          sql: () =>
            this.subquerySql(
              expression,
              expression.values.map((value) => this.sql(value)),
            ),
        };
      case "call":
        return (
          this.native(expression, place) ??
          this.higherOrder(expression) ??
          this.packed(expression) ?? {
            usesKernel: true,
            sql: () => {
              this.statement.leansOnKernels = true;
              return this.kernel(expression, new Map(), true);
            },
          }
        );
      case "lambda":
      case "aggregate":
      case "window":
      case "external":
        throw internalError(`${expression.display} cannot stand in a row-wise expression.`);
    }
  }

  private native(call: Call, place: Place): Lowered | undefined {
    const { lower, takes = "present" } = definitionOf(call.name, "scalar");
    const fuse = place === "value";
    if (!lower || dependsOnCollation(call) || call.args.some((arg) => arg.kind === "lambda")) return undefined;
    if (fuse && takes === "present" && readsTextBesideNull(call.args)) return undefined;
    if (place !== "join" && takes !== "lazy" && mayFailBesideNull(call.args) && !this.statement.computesAllArguments())
      return undefined;
    const lowered = call.args.map((arg) => this.lower(arg));
    const args =
      fuse && takes === "present" && call.args.some(mayRejectValue) ? sparedAfterNulls(call, lowered) : lowered;
    const kernels = args.filter((arg) => arg.usesKernel).length;
    const isPacked = args.every(isNativeOrPacked);
    if (fuse && kernels > 1 && !isPacked) return undefined;

    // Arguments go in as placeholders, so that we can see how often each is used.
    const placeholders = args.map((_, i) => sql.placeholder(i));
    const fallback = () => {
      const operands = call.args.map((arg) => (arg.kind === "literal" ? arg : newColumn("", arg.type, arg.nullable)));
      const sources = operands.flatMap((operand, i) =>
        operand.kind === "column" ? [[operand.id, placeholders[i]] as const] : [],
      );
      return this.kernel({ ...call, args: operands }, new Map(sources));
    };
    const template = lower(placeholders, call, { ...this.tools(call.settings), fallback });
    if (!template) return undefined;
    const uses = new Array<number>(args.length).fill(0);
    for (const index of template.placeholders()) uses[index]++;
    const made: Sql[] = [];
    const argumentSql = (index: number) => (made[index] ??= args[index].sql());
    const repeatsCost = (index: number) =>
      uses[index] > 1 &&
      call.args[index].kind !== "literal" &&
      (args[index].usesKernel ||
        !isDeterministic(call.args[index]) ||
        argumentSql(index).length > LONGEST_REPEATED_SQL);
    // The engine also drops what stands beside a value that can only be NULL.
    const hasNull = takes === "present" && call.args.length > 1 && call.args.some(isAlwaysNull);
    const dropsError = (index: number) => (uses[index] === 0 || hasNull) && mayFail(call.args[index]);
    if (args.some((_, index) => repeatsCost(index) || dropsError(index))) return undefined;
    return { usesKernel: kernels > 0, isPacked, sql: () => template.filled(argumentSql) };
  }

  /** Lambdas within lambdas can take very long for one batch, in which the engine would not notice an interrupt. */
  private higherOrder(call: Call): Lowered | undefined {
    const { lowerLambdas } = definitionOf(call.name, "scalar");
    if (!lowerLambdas || dependsOnCollation(call)) return undefined;
    const isUnfit = (part: Expression) => part.kind === "lambda" || part.kind === "subquery";
    const isNative = (body: Expression) => !someExpression(body, isUnfit) && !this.lower(body).usesKernel;
    if (!call.args.every((arg) => arg.kind !== "lambda" || isNative(arg.body))) return undefined;
    const collection = this.lower(call.args[0]);
    const lowered = (source: Sql, apply: LambdaLowering["apply"]) =>
      lowerLambdas(source, call, {
        ...this.tools(call.settings),
        apply,
        newParameter: () => this.statement.newName(sql`e`),
      });
    if (!isNativeOrPacked(collection) || !lowered(sql`NULL`, () => sql`NULL`)) return undefined;
    const apply: LambdaLowering["apply"] = (lambda, ...args) => {
      if (lambda.kind !== "lambda") throw internalError(`${lambda.display} is no lambda.`);
      for (const [i, { id }] of lambda.parameters.entries()) this.parameters.set(id, args[i]);
      return this.typed(lambda.body);
    };
    return {
      ...collection,
      sql: () => lowered(castSql(collection.sql(), call.args[0].type), apply) ?? this.kernel(call),
    };
  }

  private column(column: Column): Sql {
    return this.parameters.get(column.id) ?? columnName(column);
  }

  /** A kernel for this call alone that works on packed columns, if its arguments need no other kind. */
  private packed(call: Call): Lowered | undefined {
    const { packsFirstOnly } = definitionOf(call.name, "scalar");
    const runPacked = packedImplementation(call);
    const inputs = packsFirstOnly ? call.args.slice(0, 1) : call.args;
    if (!runPacked || dependsOnCollation(call)) return undefined;
    const args = inputs.map((arg) => this.lower(arg));
    if (!args.every(isNativeOrPacked)) return undefined;
    const alone = {
      ...call,
      args: call.args.map((arg, i) => (i < inputs.length ? newColumn("", arg.type, true) : arg)),
    };
    const make = () => {
      this.statement.leansOnKernels = true;
      const operands = args.map((arg) => arg.sql());
      const [used] = usedColumns(call).values();
      return packedKernelSql(alone, runPacked, operands, used && this.column(used), this.statement);
    };
    return { usesKernel: true, isPacked: true, sql: make };
  }

  /** `sources` gives the SQL for inputs that are not columns of the row. */
  private kernel(expression: Expression, sources = new Map<number, Sql>(), getsEveryRow = false): Sql {
    const withoutSubqueries = (part: Expression): Expression => {
      if (part.kind !== "subquery") return mapChildren(part, withoutSubqueries);
      const column = newColumn(part.display, part.test === "scalar" ? part.type : BOOLEAN, true);
      sources.set(column.id, this.lower(part).sql());
      return column;
    };
    const inputSql = (column: Column) => sources.get(column.id) ?? this.column(column);
    return rowKernelSql(withoutSubqueries(expression), inputSql, getsEveryRow, this.statement);
  }

  /** The expression with its engine type made certain. */
  typed(expression: Expression): Sql {
    return castSql(this.sql(expression), expression.type);
  }
}
