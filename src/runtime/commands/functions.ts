import { isBuiltIn } from "../../analyzer/expressions/built-ins.js";
import { definitionOfColumn, hasLengths } from "../../catalog/columns.js";
import { fullName, type Name, type SqlRoutine } from "../../catalog/entries.js";
import { analysisError } from "../../errors/query-error.js";
import { parseExpression } from "../../parser/index.js";
import type { CommandOfKind, FunctionDefinition } from "../../plan/command.js";
import type { ColumnDefinition } from "../../plan/command-parts.js";
import type { ExpressionNode } from "../../plan/expression-node.js";
import { isDeterministic } from "../../plan/fingerprint.js";
import { allOperators } from "../../plan/references.js";
import type { RelationNode } from "../../plan/relation-node.js";
import { expressionsOf } from "../../plan/traversal.js";
import { quoteName, searchPathText } from "../../types/type-names.js";
import { analyzeIn } from "../analysis-context.js";
import type { Run, Use } from "../name-lookup.js";
import { hasSubquery, selecting } from "./constants.js";
import { originOf, requireNoTemporaries } from "./stored-sql.js";

export async function createFunction(
  { name, temporary, ifExists, definition }: CommandOfKind<"createFunction">,
  run: Run,
): Promise<void> {
  const { catalog } = run.session;
  const member = temporary ? undefined : catalog.member(name);
  const place = member ?? { name: name[0].toLowerCase() };
  const origin = { ...originOf(run.session, [], definition.collation), temporaries: undefined };
  const draft: SqlRoutine = { kind: "routine", ...place, definition, origin, created: Date.now() };
  const shortName = fullName(draft).slice(-2);
  await checkSignature(definition, place.name, run);
  const uses: Use[] = [];
  const trial = await analyzeIn(trialCall(draft), run, { draft, uses });
  const inBody = uses.filter(({ through }) => through.length > 0);
  if (member) requireNoTemporaries("FUNCTION", shortName, inBody);
  const readsData =
    inBody.some(({ kind }) => kind === "TABLE" || kind === "VIEW") || inBody.some((use) => usesData(use, run));
  if (readsData && definition.dataAccess === "CONTAINS SQL") {
    throw analysisError("INVALID_SQL_FUNCTION_DATA_ACCESS", "A function that reads a table or view is READS SQL DATA.");
  }
  const completed: FunctionDefinition = {
    ...definition,
    ...(definition.isTable
      ? { columns: definition.columns ?? trial.columns.map(definitionOfColumn) }
      : { returns: trial.columns[0].type }),
    deterministic:
      definition.deterministic ??
      [...allOperators(trial.plan, { subqueries: true })].flatMap(expressionsOf).every(isDeterministic),
    dataAccess: definition.dataAccess ?? (readsData ? "READS SQL DATA" : "CONTAINS SQL"),
  };
  const routine = { ...draft, definition: completed, origin: originOf(run.session, inBody, definition.collation) };
  if (ifExists !== "replace" && (member ? catalog.shared.routine(member) : catalog.functions.has(place.name))) {
    if (ifExists === "ignore") return;
    const parameters = { routineName: quoteName(shortName), newRoutineType: "routine", existingRoutineType: "routine" };
    throw analysisError("ROUTINE_ALREADY_EXISTS", `The function ${parameters.routineName} exists already.`, parameters);
  }
  if (!member) return catalog.registerFunction(place.name, routine);
  catalog.requireDatabase([member.database]);
  catalog.shared.putRoutine(routine);
}

function usesData({ kind, name }: Use, run: Run): boolean {
  const called = kind === "FUNCTION" ? userFunction(name, run) : undefined;
  return called?.kind === "routine" && called.definition.dataAccess === "READS SQL DATA";
}

/** Analysing a call checks the body and gives the result's type. Parameters with defaults take those. */
function trialCall(routine: SqlRoutine): RelationNode {
  const { parameters, isTable } = routine.definition;
  const name = routine.database === undefined ? ["system", "session", routine.name] : fullName(routine);
  const args = parameters.flatMap(({ type, default: given }): ExpressionNode[] =>
    given === undefined ? [{ kind: "literal", type, value: null }] : [],
  );
  return isTable ? { kind: "tableFunction", name, args } : selecting([{ kind: "call", name, args }]);
}

async function checkSignature(definition: FunctionDefinition, functionName: string, run: Run): Promise<void> {
  const { parameters, columns = [], returns, isTable, body } = definition;
  const [names, resultNames] = [parameters, columns].map(repeatedNames);
  if (names)
    throw analysisError("DUPLICATE_ROUTINE_PARAMETER_NAMES", `Two parameters are named ${names}.`, {
      routineName: functionName,
      names,
    });
  if (resultNames) {
    throw analysisError("DUPLICATE_ROUTINE_RETURNS_COLUMNS", `Two result columns are named ${resultNames}.`, {
      routineName: functionName,
      columns: resultNames,
    });
  }
  if ([...parameters, ...columns].some(({ type }) => hasLengths(type)) || (returns && hasLengths(returns))) {
    throw analysisError(
      "UNSUPPORTED_CHAR_OR_VARCHAR_AS_STRING",
      "CHAR and VARCHAR are for tables' columns. Use STRING.",
    );
  }
  if (isTable && body.kind !== "query")
    throw invalid("SQL_TABLE_UDF_BODY_MUST_BE_A_QUERY", "A table function returns a query.", { name: functionName });
  for (const [i, { name: parameterName, default: text }] of parameters.entries()) {
    if (text === undefined) continue;
    const next = parameters.at(i + 1);
    if (next && next.default === undefined) {
      const detail = `${next.name} needs a default, since ${parameterName} before it has one.`;
      throw invalid("NOT_A_VALID_DEFAULT_PARAMETER_POSITION", detail, {
        functionName,
        parameterName,
        nextParameterName: next.name,
      });
    }
    const value = await run.session.analyze(selecting([parseExpression(text, run.session.parseOptions())]), run.signal);
    if (hasSubquery(value)) {
      throw invalid("NOT_A_VALID_DEFAULT_EXPRESSION", `The default of ${parameterName} cannot have a subquery.`, {
        functionName,
        parameterName,
      });
    }
  }
}

function repeatedNames(columns: readonly ColumnDefinition[]): string {
  const names = columns.map(({ name }) => name.toLowerCase());
  return [...new Set(names.filter((name, i) => names.indexOf(name) < i))].sort().map(quoteName).join(", ");
}

function invalid(reason: string, detail: string, parameters: Record<string, string>) {
  return analysisError(`USER_DEFINED_FUNCTIONS.${reason}`, detail, parameters);
}

export function dropFunction(
  { name, temporary, ifExists }: CommandOfKind<"dropFunction">,
  { session: { catalog } }: Run,
): void {
  const key = name.length === 1 ? name[0].toLowerCase() : undefined;
  if (temporary && key && catalog.functions.delete(key)) return;
  const member = temporary ? undefined : catalog.member(name);
  if (key && isBuiltIn(name)) {
    const parameters = { statement: "DROP", objectType: "FUNCTION", objectName: quoteName(name) };
    throw analysisError(
      "FORBIDDEN_OPERATION",
      `The built-in function ${parameters.objectName} cannot be dropped.`,
      parameters,
    );
  }
  if (member && catalog.shared.routine(member)) {
    catalog.shared.removeRoutine(member);
    return;
  }
  if (key && catalog.functions.has(key)) {
    throw analysisError("_LEGACY_ERROR_TEMP_1017", `${key} is temporary. Use DROP TEMPORARY FUNCTION.`, { name: key });
  }
  if (ifExists) return;
  if (member) catalog.requireDatabase([member.database]);
  const routineName = quoteName(member ? [member.database, member.name] : name);
  throw analysisError("ROUTINE_NOT_FOUND", `There is no function ${routineName}.`, { routineName });
}

/** A temporary or stored function. */
export function userFunction(name: Name, { session: { catalog } }: Run) {
  return (
    catalog.functions.get(catalog.temporaryKey(name)?.toLowerCase() ?? "") ??
    (catalog.otherCatalog(name) ? undefined : catalog.shared.routine(catalog.member(name)))
  );
}

export function unresolvedFunction(name: Name, { session: { catalog } }: Run) {
  const parameters = { routineName: quoteName(name), searchPath: searchPathText(catalog.searchPath()) };
  return analysisError("UNRESOLVED_ROUTINE", `There is no function ${parameters.routineName}.`, parameters);
}
