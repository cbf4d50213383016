import { analysisError, type QueryError } from "../errors/query-error.js";
import type { Expression, Lambda } from "../plan/expression.js";
import { quoteName } from "../types/type-names.js";
import type { FunctionDefinition } from "./definition.js";
import { literal } from "./literal.js";
import { asParameter, type LambdaTypes, type Parameter } from "./parameters.js";

/** A lambda whose body cannot be analysed until the function says what its parameters are. */
export interface UnboundLambda {
  readonly kind: "unboundLambda";
  readonly parameterCount: number;
  /** For a user's lambda: throws unless it names this many parameters, each differently. */
  checkParameters?(count: number): void;
  bind(parameters: ReturnType<LambdaTypes>): Lambda;
}

export type Argument = Expression | UnboundLambda;

export interface NamedArgument<A extends Argument = Argument> {
  readonly kind: "named";
  readonly name: string;
  readonly value: A;
}

export interface NamedParameter extends Parameter {
  readonly name: string;
}

const knownParameters = new WeakMap<FunctionDefinition, readonly NamedParameter[]>();

export function parametersOf(definition: FunctionDefinition): readonly NamedParameter[] {
  const known = knownParameters.get(definition);
  if (known) return known;
  const parameters = Object.entries(definition.params).map(([name, each]) => ({ name, ...asParameter(each) }));
  knownParameters.set(definition, parameters);
  return parameters;
}

/** Puts named arguments in their parameters' places. */
export function inPositions(definition: FunctionDefinition, args: readonly (Argument | NamedArgument)[]): Argument[] {
  const positional = args.filter((arg) => arg.kind !== "named");
  if (positional.length === args.length) return positional;
  const routineName = quoteName(definition.name);
  if (!definition.namedArguments) {
    const detail = `${routineName} takes its arguments by position only.`;
    throw analysisError("NAMED_PARAMETERS_NOT_SUPPORTED", detail, { functionName: routineName });
  }
  const parameters = parametersOf(definition);
  const placed = placeArguments(
    routineName,
    parameters.map(({ name }) => name),
    args,
  );
  return parameters.flatMap((parameter, index) => {
    const argument = placed[index] ?? defaultOf(parameter);
    if (argument) return [argument];
    if (parameter.optional && index >= placed.length) return [];
    throw missingArgument(routineName, parameter.name, index);
  });
}

/** Leaves a gap for each parameter that has no argument. */
export function placeArguments<A extends Argument>(
  routineName: string,
  names: readonly string[],
  args: readonly (A | NamedArgument<A>)[],
): (A | undefined)[] {
  const positionalCount = args.filter((arg) => arg.kind !== "named").length;
  const placed: (A | undefined)[] = [];
  let lastName: string | undefined;
  for (const arg of args) {
    if (arg.kind === "named") {
      placed[positionOf(arg.name, names, placed, positionalCount, routineName)] = arg.value;
      lastName = arg.name;
    } else if (lastName === undefined) {
      placed.push(arg);
    } else {
      const parameterName = quoteName(lastName);
      const detail = `In the call of ${routineName}, an argument with no name follows ${parameterName}.`;
      throw analysisError("UNEXPECTED_POSITIONAL_ARGUMENT", detail, { routineName, parameterName });
    }
  }
  return placed;
}

export function missingArgument(routineName: string, name: string, index: number): QueryError {
  const parameterName = quoteName(name);
  const detail = `The call of ${routineName} gives no value for ${parameterName}.`;
  return analysisError("REQUIRED_PARAMETER_NOT_FOUND", detail, { routineName, parameterName, index: String(index) });
}

function positionOf(
  name: string,
  names: readonly string[],
  placed: readonly (Argument | undefined)[],
  positionalCount: number,
  routineName: string,
): number {
  const index = names.indexOf(name);
  const parameterName = quoteName(name);
  if (index < 0) {
    const proposal = names.map(quoteName).join(" ");
    const detail = `${routineName} has no parameter ${parameterName}. It has: ${proposal}.`;
    throw analysisError("UNRECOGNIZED_PARAMETER_NAME", detail, { routineName, argumentName: parameterName, proposal });
  }
  if (placed[index]) {
    const how = index < positionalCount ? "BOTH_POSITIONAL_AND_NAMED" : "DOUBLE_NAMED_ARGUMENT_REFERENCE";
    const detail = `The call of ${routineName} gives ${parameterName} twice.`;
    throw analysisError(`DUPLICATE_ROUTINE_PARAMETER_ASSIGNMENT.${how}`, detail, { routineName, parameterName });
  }
  return index;
}

function defaultOf(parameter: Parameter): Expression | undefined {
  return parameter.default && literal(parameter.default.value, parameter.default.type);
}

/** Checks the number of arguments and adds the defaults of those left out. */
export function withDefaults(name: string, parameters: readonly Parameter[], args: readonly Argument[]): Argument[] {
  const least = parameters.reduce((count, parameter) => count + (parameter.repeats ?? (parameter.optional ? 0 : 1)), 0);
  const most = parameters.at(-1)?.repeats === undefined ? parameters.length : Number.POSITIVE_INFINITY;
  if (args.length < least || args.length > most) throw wrongArgumentCount(name, countText(least, most), args.length);
  return [...args, ...parameters.slice(args.length).flatMap((parameter) => defaultOf(parameter) ?? [])];
}

function countText(least: number, most: number): string {
  if (least === most) return String(least);
  if (most === Number.POSITIVE_INFINITY) return `> ${least - 1}`;
  return `[${Array.from({ length: most - least + 1 }, (_, i) => least + i).join(", ")}]`;
}

export function wrongArgumentCount(name: string, expectedNum: string, actual: number): QueryError {
  const functionName = quoteName(name);
  return analysisError(
    "WRONG_NUM_ARGS.WITHOUT_SUGGESTION",
    `${functionName} takes ${expectedNum} arguments but was given ${actual}.`,
    { functionName, expectedNum, actualNum: String(actual), docroot: "https://spark.apache.org/docs/latest" },
  );
}
