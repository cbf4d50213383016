import { analysisError, internalError, unsupported } from "../../errors/query-error.js";
import { type Column, columnFor, type Expression, type ExternalCall } from "../../plan/expression.js";
import type { Join, Plan, Relation, RowSource } from "../../plan/plan.js";
import { conjuncts, isSelfContained, usedColumns, visibleColumns } from "../../plan/references.js";
import { RequiredColumns, type UnaryOperator } from "../../plan/required-columns.js";
import { expressionsOf, mapChildren, mapExpressions } from "../../plan/traversal.js";
import { type Batch, sliceVector } from "../../types/batch.js";
import {
  callsOutside,
  isExternal,
  lateralCallOnLeft,
  outerCallsOutside,
  withCallsOutsideCondition,
  withoutEmptyGroup,
} from "../external-calls.js";
import type { Rule } from "../rule.js";

/**
 * Moves each call of a function that runs outside the executors into an operator of its own, below the one that uses it.
 *
 *     Filter (udf(name) = 'a')   =>   Filter (result = 'a')
 *                                     EvalPython [udf(name) AS result]
 */
export const extractPythonUdfs: Rule = {
  name: "ExtractPythonUDFs",
  matches: callsOutside,
  apply: extractExternalCalls,
};

export function extractExternalCalls(relation: Relation): Relation {
  return new Extraction().relation(relation);
}

class Extraction {
  private readonly required = new RequiredColumns();
  private readonly shared = new Map<Relation, Relation>();

  relation({ plan, columns }: Relation): Relation {
    this.required.add(columns);
    return { plan: this.plan(plan), columns };
  }

  private plan(plan: Plan): Plan {
    const placed = (plan.kind === "join" && lateralCallOnLeft(plan)) || outerCallsOutside(plan);
    if (placed) return this.plan(placed);
    if ("input" in plan) return this.unary(plan.kind === "aggregate" ? withoutEmptyGroup(plan) : plan);
    switch (plan.kind) {
      case "join":
        return this.join(plan);
      case "view": {
        if (!plan.shared) {
          const columns = plan.columns.filter(this.required.has);
          return { ...plan, columns, relation: this.relation(this.required.behind(plan.columns, plan.relation)) };
        }
        const relation = this.shared.get(plan.relation) ?? this.relation(plan.relation);
        this.shared.set(plan.relation, relation);
        return { ...plan, relation };
      }
      case "external":
      case "setOperation":
        return { ...plan, inputs: plan.inputs.map((input) => this.relation(input)) };
      case "recursion":
        return { ...plan, anchor: this.relation(plan.anchor), step: this.relation(plan.step) };
      default:
        return plan;
    }
  }

  private unary(whole: UnaryOperator): Plan {
    const neededAbove = this.neededIds(callsOutside(whole) ? [whole] : []);
    const operator = this.required.prune(whole);
    const layers = callsOutside(operator) ? separated(operator) : [operator];
    const lastUse = lastUses(layers.some(isLoneCall) ? layers : []);
    // What the operators below come to need must not be carried through the calls above them.
    const carried = this.neededIds(callsOutside(operator) ? [operator, operator.input] : []);
    return layers.reduce((below, layer, index) => {
      let input = below;
      // Arguments can be huge, so those that nothing else needs end here.
      if (isLoneCall(layer))
        for (const [id, last] of lastUse) if (last === index && !neededAbove.has(id)) carried.delete(id);
      const extract = (written: Expression): Expression => {
        if (written.kind === "lambda" && isExternal(written)) throw insideLambda(written);
        const expression = mapChildren(written, extract);
        if (expression.kind === "subquery") return { ...expression, query: this.relation(expression.query) };
        if (expression.kind !== "external") return expression;
        const result = columnFor(expression);
        input = this.withCall(input, ({ id }) => carried.has(id), expression, result);
        carried.add(result.id);
        return result;
      };
      const rewritten = mapExpressions(layer, extract) as UnaryOperator;
      return { ...rewritten, input };
    }, this.plan(operator.input));
  }

  /** The columns of these operators that are required so far. */
  private neededIds(operators: readonly Plan[]): Set<number> {
    const needed = operators.flatMap((operator) => visibleColumns(operator).filter(this.required.has));
    return new Set(needed.map(({ id }) => id));
  }

  /** In a correlated subquery, the call goes below the filters that use the outer query. */
  private withCall(input: Plan, isCarried: (column: Column) => boolean, call: ExternalCall, result: Column): Plan {
    if (input.kind !== "filter" || isSelfContained(input))
      return withResult(input, visibleColumns(input).filter(isCarried), call, result);
    const tested = usedColumns(input.condition);
    return {
      ...input,
      input: this.withCall(input.input, (column) => tested.has(column.id) || isCarried(column), call, result),
    };
  }

  private join(join: Join): Plan {
    const { condition } = join;
    if (condition && isExternal(condition)) return this.plan(withCallsOutsideCondition(join, condition));
    this.required.add(condition ? [condition] : []);
    const right = this.plan(join.right);
    return { ...join, right, left: this.plan(join.left) };
  }
}

/** Whether the operator does nothing but define a column as the result of one call. */
function isLoneCall(operator: UnaryOperator): boolean {
  if (operator.kind !== "compute" || operator.definitions.length !== 1) return false;
  const [{ expression }] = operator.definitions;
  return expression.kind === "external" && !expression.args.some(isExternal);
}

/** The last of the layers that uses each column, by its id. */
function lastUses(layers: readonly UnaryOperator[]): Map<number, number> {
  const idsIn = (layer: UnaryOperator) => expressionsOf(layer).flatMap((part) => [...usedColumns(part).keys()]);
  return new Map(layers.flatMap((layer, index) => idsIn(layer).map((id) => [id, index] as const)));
}

function insideLambda({ display }: Expression) {
  const detail = "A lambda cannot call a Python function.";
  return analysisError("UNSUPPORTED_FEATURE.LAMBDA_FUNCTION_WITH_PYTHON_UDF", detail, { funcName: `"${display}"` });
}

/** One operator for each definition or condition, so that a call sees the columns and only the rows that come before it. */
function separated(operator: UnaryOperator): UnaryOperator[] {
  if (operator.kind === "compute")
    return operator.definitions.map((definition) => ({ ...operator, definitions: [definition] }));
  if (operator.kind !== "filter") return [operator];
  const conditions = conjuncts(operator.condition).sort((a, b) => Number(isExternal(a)) - Number(isExternal(b)));
  return conditions.map((condition) => ({ ...operator, condition }));
}

function withResult(input: Plan, carried: readonly Column[], call: ExternalCall, result: Column): Plan {
  const definitions = call.args.map((expression) => ({
    column: columnFor(expression),
    expression,
  }));
  const plan: Plan = { kind: "compute", input, definitions };
  if (!isSelfContained(plan))
    throw unsupported(`${call.source.description} in a correlated subquery or a recursive query`);
  const inputs = [{ plan, columns: [...carried, ...definitions.map(({ column }) => column)] }];
  return { kind: "external", inputs, columns: [...carried, result], source: besideInput(call, carried) };
}

/** Gives the call the last columns of each batch, and puts its results beside the first, which are `carried`. */
function besideInput({ source, type }: ExternalCall, carried: readonly Column[]): RowSource {
  const wrongCount = () => internalError(`${source.description} gave the wrong number of rows.`);
  return {
    description: source.description,
    async *produce([input], signal) {
      const waiting: Batch[] = [];
      async function* args(): AsyncGenerator<Batch> {
        for await (const batch of input) {
          waiting.push(batch);
          yield { length: batch.length, columns: batch.columns.slice(carried.length) };
        }
      }
      // Answers need not end where the input's batches do.
      let answered = 0;
      for await (const answer of source.produce([args()], signal)) {
        for (let used = 0; used < answer.length; ) {
          const [batch] = waiting;
          if (!batch) throw wrongCount();
          const length = Math.min(batch.length - answered, answer.length - used);
          const kept = carried.map(({ type }, i) => sliceVector(batch.columns[i], type, answered, answered + length));
          yield { length, columns: [...kept, sliceVector(answer.columns[0], type, used, used + length)] };
          used += length;
          answered = (answered + length) % batch.length;
          if (answered === 0) waiting.shift();
        }
      }
      if (waiting.length > 0) throw wrongCount();
    },
  };
}
