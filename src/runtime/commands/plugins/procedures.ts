import { CATALOG_NAME, type Name } from "../../../catalog/entries.js";
import type { Procedure } from "../../../connectors/catalog-provider.js";
import { analysisError, unclassifiedError } from "../../../errors/query-error.js";
import { missingArgument, placeArguments, wrongArgumentCount } from "../../../functions/arguments.js";
import { parseName } from "../../../parser/index.js";
import type { CommandOfKind } from "../../../plan/command.js";
import type { Literal } from "../../../plan/expression.js";
import type { Relation } from "../../../plan/plan.js";
import { canAnsiCast } from "../../../types/cast-rules.js";
import type { DataType } from "../../../types/data-type.js";
import { quoteName, quoteType } from "../../../types/type-names.js";
import type { Value } from "../../../types/value.js";
import type { Run } from "../../name-lookup.js";
import { pluginFor } from "../catalogs.js";
import { evaluate } from "../constants.js";
import { output } from "../output.js";

type Call = CommandOfKind<"callProcedure">;

export async function callProcedure(command: Call, run: Run): Promise<Relation> {
  const { catalog } = run.session;
  const name = catalog.pluginName(command.name);
  if (!name) {
    const detail = `The catalog ${CATALOG_NAME} has no procedures. Those of Iceberg are in NAME.system of its catalogs.`;
    throw analysisError("MISSING_CATALOG_ABILITY.PROCEDURES", detail, { plugin: CATALOG_NAME });
  }
  const procedure = (await pluginFor(name, run)).loadProcedure(name.slice(1));
  const routineName = quoteName(name);
  if (!procedure)
    throw analysisError("FAILED_TO_LOAD_ROUTINE", `There is no procedure ${routineName}.`, { routineName });
  const args = await argumentsOf(command, procedure, run);
  try {
    return output(procedure.columns, await procedure.call(args, (text) => tableIn(name[0], text, run)));
  } finally {
    catalog.shared.revision++;
  }
}

async function argumentsOf({ name, args }: Call, { parameters }: Procedure, run: Run): Promise<Record<string, Value>> {
  const routine = name[name.length - 1].toLowerCase();
  if (args.length > parameters.length && args.every(({ kind }) => kind !== "namedArgument"))
    throw wrongArgumentCount(routine, String(parameters.length), args.length);
  const given = [];
  for (const arg of args) {
    if (arg.kind !== "namedArgument") given.push(await evaluate(arg, run));
    else given.push({ kind: "named", name: arg.name.toLowerCase(), value: await evaluate(arg.value, run) } as const);
  }
  const names = parameters.map((parameter) => parameter.name);
  const placed = placeArguments<Literal>(quoteName(routine), names, given);
  const values: Record<string, Value> = {};
  for (const [i, parameter] of parameters.entries()) {
    const value = placed[i];
    values[parameter.name] = value ? await valueAs(parameter.type, value, i, run) : null;
    if (values[parameter.name] === null && !parameter.nullable)
      throw missingArgument(quoteName(routine), parameter.name, i);
  }
  return values;
}

async function valueAs(type: DataType, given: Literal, index: number, run: Run): Promise<Value> {
  const child = { kind: "literal", type: given.type, value: given.value } as const;
  if (canAnsiCast(given.type, type)) return (await evaluate({ kind: "cast", child, type }, run)).value;
  const types = { requiredType: quoteType(type), inputType: quoteType(given.type) };
  const parameters = { ...types, sqlExpr: "CALL", inputSql: `"${given.display}"`, paramIndex: String(index + 1) };
  const detail = `Argument ${index + 1} of CALL must be ${types.requiredType}, not ${types.inputType}.`;
  throw analysisError("DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE", detail, parameters);
}

/** A procedure's table is in its catalog, whichever is the current one. */
function tableIn(own: string, text: string, { session: { catalog } }: Run): Name {
  if (text === "") throw unclassifiedError("IllegalArgumentException", "The name of the procedure's table is empty.");
  const { catalogs } = catalog;
  const written = parseName(text);
  const hasCatalog = written.length > 1 && (catalogs.isPlugin(written[0]) || written[0] === CATALOG_NAME);
  if (hasCatalog && written[0] !== own)
    throw unclassifiedError("IllegalArgumentException", `A procedure of ${own} cannot work on ${text}.`);
  const name = hasCatalog ? written.slice(1) : written;
  const namespace = catalogs.current === own ? catalog.currentNamespace.slice(1) : catalogs.defaultOf(own);
  const whole = written.length === 1 ? [...namespace, ...name] : name;
  return own === CATALOG_NAME ? whole.map((part) => catalog.key(part)) : whole;
}
