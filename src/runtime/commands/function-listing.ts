import { builtInName, isBuiltIn } from "../../analyzer/expressions/built-ins.js";
import { fullName, type Name, type SqlRoutine, type TemporaryFunction } from "../../catalog/entries.js";
import { namePattern } from "../../catalog/patterns.js";
import type { FunctionDefinition } from "../../functions/definition.js";
import { asParameter } from "../../functions/parameters.js";
import { findFunction as findBuiltIn, publicFunctionNames } from "../../functions/registry.js";
import type { CommandOfKind } from "../../plan/command.js";
import type { ColumnDefinition } from "../../plan/command-parts.js";
import type { Relation } from "../../plan/plan.js";
import { quoteIfNeeded, typeSql } from "../../types/type-names.js";
import type { Run } from "../name-lookup.js";
import { unresolvedFunction, userFunction } from "./functions.js";
import { outputLines } from "./output.js";
import { timeText } from "./table-facts.js";

export interface ListedFunction {
  /** Three parts for a function in a database, and one for any other. */
  readonly name: Name;
  readonly definition: FunctionDefinition | TemporaryFunction;
}

export function listFunctions(
  { scope, database, pattern }: Omit<CommandOfKind<"showFunctions">, "kind">,
  run: Run,
): ListedFunction[] {
  const { catalog } = run.session;
  const stored = catalog.pluginNamespace(database)
    ? []
    : catalog.shared.routines(catalog.requireDatabase(database).name).map(fullName);
  const own = scope === "SYSTEM" ? [] : [...[...catalog.functions.keys()].map((name) => [name]), ...stored];
  const names = [
    ...own,
    ...(scope === "USER"
      ? []
      : publicFunctionNames()
          .filter((name) => !catalog.functions.has(name))
          .map((name) => [name])),
  ];
  const matches = namePattern(pattern);
  return names
    .filter((name) => matches(name[name.length - 1]) || matches(name.join(".")))
    .sort((a, b) => (a.join(".") < b.join(".") ? -1 : 1))
    .map((name) => requireFunction(name, run));
}

export function findListedFunction(name: Name, run: Run): ListedFunction | undefined {
  const last = name[name.length - 1].toLowerCase();
  const builtIn = builtInName(name) === undefined ? undefined : findBuiltIn(last);
  const definition = builtIn && isBuiltIn(name) ? builtIn : (userFunction(name, run) ?? builtIn);
  return definition && { name: definition.kind === "routine" ? fullName(definition) : [last], definition };
}

export function requireFunction(name: Name, run: Run): ListedFunction {
  const found = findListedFunction(name, run);
  if (!found) throw unresolvedFunction(name, run);
  return found;
}

export function showFunctions(command: CommandOfKind<"showFunctions">, run: Run): Relation {
  return outputLines(
    "function",
    listFunctions(command, run).map(({ name }) => name.join(".")),
  );
}

export function usageOf({ name, definition }: ListedFunction): string {
  if (definition.kind === "routine") return definition.definition.comment ?? "N/A.";
  if (!("params" in definition)) return "N/A.";
  const parameters = Object.entries(definition.params).map(([parameter, accepts]) => {
    const { optional, repeats } = asParameter(accepts);
    return repeats === undefined ? (optional ? `[${parameter}]` : parameter) : `${parameter}...`;
  });
  return `${name[0]}(${parameters.join(", ")}) - ${definition.doc}`;
}

export function describeFunction({ name, extended }: CommandOfKind<"describeFunction">, run: Run): Relation {
  const found = requireFunction(name, run);
  const { definition } = found;
  if (definition.kind === "routine") return outputLines("function_desc", routineLines(definition, extended));
  const example = "params" in definition ? definition.example : undefined;
  const query = example && (/^(select|with)\b/i.test(example[0]) ? example[0] : `SELECT ${example[0]}`);
  const more = `Extended Usage:${example ? `\n    Examples:\n      > ${query};\n       ${example[1]}\n` : ""}`;
  return outputLines("function_desc", [
    `Function: ${found.name[0]}`,
    `Usage: ${usageOf(found)}`,
    ...(extended ? [more] : []),
  ]);
}

function routineLines(routine: SqlRoutine, extended: boolean): string[] {
  const { parameters, isTable, columns = [], returns, comment, deterministic, dataAccess, body } = routine.definition;
  const { settings } = routine.origin;
  const configs = {
    ...settings.overrides,
    "spark.sql.ansi.enabled": settings.ansi,
    "spark.sql.session.timeZone": settings.timeZone,
  };
  const basics: [string, (string | undefined)[]][] = [
    ["Function", [fullName(routine).join(".")]],
    ["Type", [isTable ? "TABLE" : "SCALAR"]],
    ["Input", parameters.length > 0 ? columnLines(parameters, extended) : ["()"]],
    ["Returns", returns ? [typeSql(returns)] : columnLines(columns, extended)],
  ];
  const details: typeof basics = [
    ["Comment", [comment]],
    ["Deterministic", [String(deterministic)]],
    ["Data Access", [dataAccess]],
    [
      "Configs",
      Object.entries(configs)
        .map(([key, value]) => `${key}=${value}`)
        .sort(),
    ],
    ["Create Time", [timeText(routine.created)]],
    ["Body", [body.text]],
  ];
  const facts = extended ? [...basics, ...details] : basics;
  const width = Math.max(...facts.map(([label]) => label.length)) + 2;
  return facts.flatMap(([label, lines]) =>
    lines.flatMap((line, i) => (line === undefined ? [] : [(i === 0 ? `${label}:` : "").padEnd(width) + line])),
  );
}

function columnLines(columns: readonly ColumnDefinition[], extended: boolean): string[] {
  const cells = columns.map(({ name, type }) => [quoteIfNeeded(name), typeSql(type)]);
  const widths = [0, 1].map((i) => Math.max(...cells.map((cell) => cell[i].length)));
  return columns.map(({ default: value, comment }, i) => {
    const notes = extended ? [value && `DEFAULT ${value}`, comment && `'${comment}'`].filter(Boolean) : [];
    return [...cells[i].map((cell, n) => cell.padEnd(widths[n])), ...notes].join(" ");
  });
}
