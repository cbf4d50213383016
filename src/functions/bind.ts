import { randomBytes } from "node:crypto";
import { analysisError } from "../errors/query-error.js";
import { type Call, type Expression, newColumn, type SortKey } from "../plan/expression.js";
import { quoteName, quoteType } from "../types/type-names.js";
import { unrepeatable } from "../types/unrepeatable.js";
import {
  type Argument,
  inPositions,
  type NamedArgument,
  type NamedParameter,
  parametersOf,
  withDefaults,
} from "./arguments.js";
import { collatedArguments, hasCollated, inheritedType } from "./collation/calls.js";
import type { Binder, CallBinder, FunctionDefinition } from "./definition.js";
import { castArgument, exactArgument } from "./implicit-casts.js";
import { withinSizeLimits } from "./size-limits.js";

/** The clauses that SQL may put in or after a call's parentheses. */
export interface CallClauses {
  readonly distinct?: boolean;
  readonly filter?: Expression;
  readonly ignoreNulls?: boolean;
  readonly withinGroup?: readonly SortKey[];
}

/** Checks a call against its definition and gives the typed expression. */
export function bindCall(
  definition: FunctionDefinition,
  calledAs: string,
  written: readonly (Argument | NamedArgument)[],
  clauses: CallClauses,
  outer: Binder,
): Expression {
  checkClauses(definition, calledAs, clauses);
  let given = inPositions(definition, written);
  const binder = callBinder(definition, calledAs, clauses, outer, () => given);
  let orderBy: readonly SortKey[] = [];
  if (given.every((arg) => arg.kind !== "unboundLambda")) {
    let plain: readonly Expression[] = given;
    const redirected = definition.redirect?.(plain, outer);
    if (redirected) return redirected;
    const handlers = definition.kind === "scalar" ? undefined : definition.clauses;
    if (handlers?.ignoreNulls && clauses.ignoreNulls !== undefined) {
      plain = handlers.ignoreNulls(plain, clauses.ignoreNulls);
    }
    if (handlers?.withinGroup)
      ({ args: plain, keys: orderBy } = handlers.withinGroup(plain, binder.withinGroup, binder));
    definition.precheck?.(plain, binder);
    given = [...plain];
  }

  const parameters = parametersOf(definition);
  given = withDefaults(calledAs, parameters, given);
  const use = definition.collation;
  let applied: readonly Expression[] = applyParameters(parameters, given, binder);
  const isCollated = use !== undefined && hasCollated(applied);
  if (isCollated) applied = collatedArguments(use, applied, binder, (shown) => displayOf(definition, shown, binder));
  const coerced = definition.coerce?.(applied, binder) ?? applied;
  const display = displayOf(definition, coerced, binder);
  const args = (isCollated && use.adapt?.(coerced, binder)) || coerced;
  const rewritten = definition.kind === "scalar" && definition.rewrite?.(args, binder);
  if (rewritten) return withinSizeLimits({ ...rewritten, display });

  const { name, returns, nullable: mayBeNull } = definition;
  const returned = typeof returns === "function" ? returns(args, binder) : returns;
  const { settings } = binder;
  const type = use?.inherits ? inheritedType(returned, applied) : returned;
  const nullable =
    typeof mayBeNull === "function"
      ? mayBeNull(args, binder)
      : (mayBeNull ?? (definition.kind !== "scalar" || args.some((arg) => arg.nullable)));
  if (definition.kind !== "aggregate") {
    const deterministic = definition.kind === "window" || (definition.deterministic ?? true);
    const call: Call = { kind: "call", name, args, display, settings, type, nullable, deterministic };
    const isSeeded = definition.kind === "scalar" && definition.seeded;
    return withinSizeLimits(isSeeded ? { ...call, seed: unrepeatable(randomBytes(8).readBigInt64LE()) } : call);
  }
  const { filter } = clauses;
  const filtered = filter ? `${display} FILTER (WHERE ${filter.display})` : display;
  const { distinct } = binder;
  return { kind: "aggregate", name, args, display: filtered, settings, type, nullable, distinct, filter, orderBy };
}

function checkClauses(definition: FunctionDefinition, calledAs: string, clauses: CallClauses): void {
  const isAggregate = definition.kind === "aggregate";
  const handlers = definition.kind === "scalar" ? undefined : definition.clauses;
  const syntax =
    (clauses.withinGroup?.length && !handlers?.withinGroup && "WITHIN GROUP (ORDER BY ...)") ||
    (clauses.distinct && !isAggregate && "DISTINCT") ||
    (clauses.filter && !isAggregate && "FILTER CLAUSE") ||
    (clauses.ignoreNulls && !handlers?.ignoreNulls && "IGNORE NULLS");
  if (!syntax) return;
  const prettyName = quoteName(calledAs);
  const detail = `${prettyName} cannot be used with ${syntax}.`;
  throw analysisError("INVALID_SQL_SYNTAX.FUNCTION_WITH_UNSUPPORTED_SYNTAX", detail, { prettyName, syntax });
}

function callBinder(
  definition: FunctionDefinition,
  calledAs: string,
  clauses: CallClauses,
  outer: Binder,
  currentArgs: () => readonly Argument[],
): CallBinder {
  // An error may come before the arguments have the shape that a custom display expects.
  const describe = () => {
    const shown = currentArgs().map((arg) => (arg.kind === "unboundLambda" ? "lambdafunction" : arg.display));
    // A display that takes only the arguments' text cannot trip over their types.
    if (typeof definition.display === "function" && definition.display.length === 1)
      return definition.display(shown, binder, []);
    if (!/^\w/.test(calledAs) && shown.length === 2) return `(${shown[0]} ${calledAs} ${shown[1]})`;
    return `${typeof definition.display === "string" ? definition.display : calledAs}(${shown.join(", ")})`;
  };
  const { settings, session, call, cast, isConstant, constant } = outer;
  const binder: CallBinder = {
    settings,
    session,
    call,
    cast,
    isConstant,
    constant,
    calledAs,
    distinct: clauses.distinct ?? false,
    ignoreNulls: clauses.ignoreNulls,
    withinGroup: clauses.withinGroup ?? [],
    mismatch(subCondition, detail, parameters) {
      const sqlExpr = `"${describe()}"`;
      const message = `The types in ${sqlExpr} do not fit. ${detail}`;
      return analysisError(`DATATYPE_MISMATCH.${subCondition}`, message, { sqlExpr, ...parameters });
    },
    unexpectedType(index, requiredType) {
      const argument = currentArgs()[index];
      const [inputSql, inputType] =
        argument.kind === "unboundLambda"
          ? ['"lambdafunction"', "a lambda"]
          : [`"${argument.display}"`, quoteType(argument.type)];
      const paramIndex = ["first", "second", "third"][index] ?? `${index + 1}th`;
      const detail = `The ${paramIndex} argument must be ${requiredType}, but ${inputSql} is ${inputType}.`;
      return binder.mismatch("UNEXPECTED_INPUT_TYPE", detail, { paramIndex, requiredType, inputSql, inputType });
    },
  };
  return binder;
}

/** Casts each argument to what its parameter accepts. Lambdas come last, since their types depend on the others. */
function applyParameters(parameters: readonly NamedParameter[], given: Argument[], binder: CallBinder): Expression[] {
  const parameterAt = (index: number) => parameters[Math.min(index, parameters.length - 1)];
  const bound = new Array<Expression>(given.length);
  given.forEach((argument, index) => {
    if (parameterAt(index).lambda) return;
    if (argument.kind === "unboundLambda") {
      const detail = `${quoteName(binder.calledAs)} takes no lambda there.`;
      throw analysisError("INVALID_LAMBDA_FUNCTION_CALL.NON_HIGHER_ORDER_FUNCTION", detail, { class: binder.calledAs });
    }
    bound[index] = conform(argument, index, parameterAt(index), binder);
  });
  const lambdaTypes = given.map((argument, index) => {
    const unbound = argument.kind === "unboundLambda" ? argument : undefined;
    const types = parameterAt(index).lambda?.(bound, unbound?.parameterCount, binder);
    if (types) unbound?.checkParameters?.(types.length);
    return types;
  });
  given.forEach((argument, index) => {
    const types = lambdaTypes[index];
    if (!types) return;
    const lambda: Expression =
      argument.kind === "unboundLambda"
        ? argument.bind(types)
        : {
            kind: "lambda",
            parameters: types.map(({ type, nullable }, i) => newColumn(`col${i}`, type, nullable)),
            body: argument,
            type: argument.type,
            nullable: argument.nullable,
            display: `lambdafunction(${[argument.display, ...types.map(() => "namedlambdavariable()")].join(", ")})`,
          };
    given[index] = lambda;
    const body = conform(lambda.body, index, parameterAt(index), binder);
    bound[index] = { ...lambda, body, type: body.type };
  });
  return bound;
}

function conform(argument: Expression, index: number, parameter: NamedParameter, binder: CallBinder): Expression {
  const convert = parameter.uncast ? exactArgument : castArgument;
  const args: Expression[] = [];
  args[index] = argument;
  const converted = convert(args, index, parameter.accepts, binder);
  if (!parameter.constant) return converted;
  if (!binder.isConstant(converted)) {
    const [inputName, inputExpr] = [quoteName(parameter.name), `"${argument.display}"`];
    const detail = `${inputName} must be a constant, and ${inputExpr} is not.`;
    throw binder.mismatch("NON_FOLDABLE_INPUT", detail, { inputName, inputType: quoteType(converted.type), inputExpr });
  }
  const { type, nullable, display } = converted;
  return { kind: "literal", type, nullable, display, value: binder.constant(converted) };
}

function displayOf({ display }: FunctionDefinition, args: readonly Expression[], binder: CallBinder): string {
  const shown = args.map((arg) => arg.display);
  if (typeof display === "function") return display(shown, binder, args);
  return `${display ?? binder.calledAs}(${binder.distinct ? "DISTINCT " : ""}${shown.join(", ")})`;
}
