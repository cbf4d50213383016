import type { Name, SessionVariable } from "../../catalog/entries.js";
import { SESSION } from "../../catalog/search-path.js";
import { fitted } from "../../catalog/store-assignment.js";
import { analysisError } from "../../errors/query-error.js";
import { createBinder } from "../../evaluator/binder.js";
import { explicitCast, withoutLengths } from "../../functions/cast/cast-to.js";
import type { CommandOfKind } from "../../plan/command.js";
import type { Column, Literal } from "../../plan/expression.js";
import type { ExpressionNode } from "../../plan/expression-node.js";
import type { Relation } from "../../plan/plan.js";
import { type DataType, NULL } from "../../types/data-type.js";
import type { Settings } from "../../types/settings.js";
import { quoteName, searchPathText } from "../../types/type-names.js";
import type { Row } from "../../types/value.js";
import { findVariable, runningScripts, storeVariable, type VariableScope } from "../local-variables.js";
import type { Run } from "../name-lookup.js";
import { hasSubquery, selecting, singleRow } from "./constants.js";
import { analyzeWithDefaults, invalidDefault } from "./defaults.js";

export async function declareVariables(command: CommandOfKind<"declareVariables">, run: Run): Promise<void> {
  const { catalog, settings } = run.session;
  const scope = runningScripts.get(run.signal)?.scope;
  const { label, variables } = scope ?? { label: undefined, variables: catalog.variables };
  const keys = command.names.map((name) => (scope ? localKey(name, command.replace, run) : variableKey(name, run)));
  const repeated = keys.find((key, i) => keys.indexOf(key) < i);
  if (repeated) throw aboutVariable("DUPLICATE_VARIABLE_NAME_INSIDE_DECLARE", repeated, "is declared twice", label);
  const initial: ExpressionNode = command.default ?? { kind: "literal", type: NULL, value: null };
  const relation = await run.session.analyze(selecting([initial]), run.signal);
  if (hasSubquery(relation)) {
    const defaultValue = initial.span?.text.slice(initial.span.start, initial.span.end) ?? "";
    const parameters = { statement: "DECLARE VARIABLE", colName: quoteName([...SESSION, keys[0]]), defaultValue };
    throw invalidDefault("SUBQUERY_EXPRESSION", "cannot have a subquery", parameters);
  }
  const type = command.type ?? relation.columns[0].type;
  const value = converted((await singleRow(relation, run))[0], type, settings);
  const taken = keys.find((key) => variables.has(key));
  if (taken && !command.replace) throw aboutVariable("VARIABLE_ALREADY_EXISTS", taken, "exists already", label);
  for (const name of keys) variables.set(name, { name, label, type, value, default: initial });
}

/** Makes a variable of each column, in the scope of a FOR loop's row. */
export function declareRow(columns: readonly Column[], row: Row, { label, variables }: VariableScope, run: Run): void {
  for (const [i, { display, type }] of columns.entries()) {
    const name = run.session.catalog.key(display);
    if (variables.has(name)) throw aboutVariable("VARIABLE_ALREADY_EXISTS", name, "exists already", label);
    variables.set(name, { name, label, type, value: row[i] });
  }
}

export async function setVariables({ names, query }: CommandOfKind<"setVariables">, run: Run): Promise<void> {
  const targets = assignmentTargets(names, run);
  await assign(targets, await analyzeWithDefaults(query, (i) => targets.at(i)?.default, run), run);
}

export function dropVariable({ name, ifExists }: CommandOfKind<"dropVariable">, run: Run): void {
  if (runningScripts.has(run.signal)) {
    const detail = "In a script, drop a session's variable with EXECUTE IMMEDIATE.";
    throw analysisError("UNSUPPORTED_FEATURE.SQL_SCRIPTING_DROP_TEMPORARY_VARIABLE", detail);
  }
  const key = variableKey(name, run);
  if (!run.session.catalog.variables.delete(key) && !ifExists)
    throw aboutVariable("VARIABLE_NOT_FOUND", key, "does not exist");
}

export function assignmentTargets(names: readonly Name[], run: Run): SessionVariable[] {
  const targets = names.map((name) => {
    const variable = findVariable(name, run);
    if (!variable) throw unresolved(name, run.session.catalog.searchPath());
    return variable;
  });
  const repeated = new Set(targets.filter((target, i) => targets.indexOf(target) < i));
  const nameList = [...repeated].map(({ name }) => quoteName(name)).join(", ");
  if (nameList) throw analysisError("DUPLICATE_ASSIGNMENTS", `${nameList} is assigned more than once.`, { nameList });
  return targets;
}

/** Either all the variables take their values from the query's row, or none does. */
export async function assign(targets: readonly SessionVariable[], relation: Relation, run: Run): Promise<void> {
  requireArity(targets.length, relation.columns.length);
  assignValues(targets, await singleRow(relation, run), run);
}

export function assignValues(targets: readonly SessionVariable[], values: readonly Literal[], run: Run): void {
  const { settings } = run.session;
  const changed = targets.map((target, i) => ({ ...target, value: converted(values[i], target.type, settings) }));
  for (const variable of changed) storeVariable(variable, run);
}

export function requireArity(variables: number, values: number): void {
  if (variables === values) return;
  const counts = { numTarget: String(variables), numExpr: String(values) };
  throw analysisError("ASSIGNMENT_ARITY_MISMATCH", `${variables} variables cannot take ${values} values.`, counts);
}

function converted(value: Literal, type: DataType, settings: Settings) {
  const binder = createBinder(settings);
  return binder.constant(fitted(explicitCast(value, withoutLengths(type), settings, "ansi"), type, binder));
}

function localKey(name: Name, replaces: boolean, { session }: Run): string {
  if (name.length === 1 && !replaces) return session.catalog.key(name[0]);
  const [varName, reason] = [quoteName(name), replaces ? "REPLACE_LOCAL_VARIABLE" : "QUALIFIED_LOCAL_VARIABLE"];
  const detail = `In a script, ${varName} must be declared with no qualifier and no OR REPLACE.`;
  throw analysisError(`INVALID_VARIABLE_DECLARATION.${reason}`, detail, { varName });
}

function variableKey(name: Name, { session }: Run): string {
  const key = session.catalog.temporaryKey(name);
  if (key === undefined) throw unresolved(name, [SESSION]);
  return key;
}

function unresolved(name: Name, path: readonly Name[]) {
  const parameters = { variableName: quoteName(name), searchPath: searchPathText(path) };
  return analysisError("UNRESOLVED_VARIABLE", `There is no variable ${parameters.variableName}.`, parameters);
}

function aboutVariable(condition: Parameters<typeof analysisError>[0], key: string, what: string, label?: string) {
  const variableName = quoteName(label === undefined ? [...SESSION, key] : [label, key]);
  return analysisError(condition, `The variable ${variableName} ${what}.`, { variableName });
}
