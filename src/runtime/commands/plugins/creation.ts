import { definitionOfColumn } from "../../../catalog/columns.js";
import { CATALOG_NAME, type Name } from "../../../catalog/entries.js";
import { tableExists } from "../../../catalog/errors.js";
import { transformsOf, transformText } from "../../../catalog/partitioning.js";
import { checkDistinctFields, indexOfName } from "../../../connectors/files/column-names.js";
import { analysisError } from "../../../errors/query-error.js";
import { lowerCaseOptions } from "../../../parser/properties.js";
import type { CommandOfKind } from "../../../plan/command.js";
import type { PartitionTransform, TableDefinition } from "../../../plan/command-parts.js";
import { type Field, structType } from "../../../types/data-type.js";
import type { Settings } from "../../../types/settings.js";
import { quoteName } from "../../../types/type-names.js";
import type { Run } from "../../name-lookup.js";
import { schemaTree } from "../../schema-text.js";
import { changingTable, pluginFor } from "../catalogs.js";
import { formatOf, rowsOfQuery } from "../table-creation.js";
import { hasTable, missing } from "./tables.js";

/** False if the table is the warehouse's to make. */
export async function createTable(command: CommandOfKind<"createTable">, run: Run): Promise<boolean> {
  const name = run.session.catalog.pluginName(command.name);
  if (!name) return false;
  if (takesFormat(name, command.definition, run)) await createInPlugin({ ...command, name }, run);
  else if (command.ifExists === "replace" || !(await hasTable(name, run))) return false;
  else if (command.ifExists === "fail") throw tableExists(name);
  return true;
}

/** In `spark_catalog`, the plug-in gets only the new tables of its own format. */
export function takesFormat(name: Name, definition: TableDefinition, { session }: Run): boolean {
  if (name[0] !== CATALOG_NAME) return true;
  return name.length === 3 && formatOf(definition, session.settings).toLowerCase() === "iceberg";
}

export async function createInPlugin(command: CommandOfKind<"createTable">, run: Run): Promise<void> {
  const { name, ifExists, mustExist, fromWriter } = command;
  const { settings, user } = run.session;
  const catalog = await pluginFor(name, run);
  const rows = await rowsOfQuery(command, run);
  const { options, properties, feature, ...given } = withoutHiveStorage(command.definition);
  const columns = rows?.columns.map(definitionOfColumn) ?? given.columns ?? [];
  const operation =
    feature ?? (given.columns?.some((column) => column.default !== undefined) && "column default value");
  if (operation) {
    const tableName = quoteName(name);
    const detail = `${tableName} is in a catalog that allows no ${operation}.`;
    throw analysisError("UNSUPPORTED_FEATURE.TABLE_OPERATION", detail, { tableName, operation });
  }
  checkDistinctFields(structType(columns), settings);
  const { path, ...writeOptions } = lowerCaseOptions(options);
  // Spark keeps each of a statement's OPTIONS as a property twice.
  const kept = Object.entries(fromWriter ? {} : options).filter(([key]) => key.toLowerCase() !== "path");
  const twice = Object.fromEntries([...kept, ...kept.map(([key, value]) => [`option.${key}`, value])]);
  const definition = {
    ...given,
    options: {},
    location: given.location ?? path,
    transforms: checkedPartitioning(transformsOf(command.definition), columns, settings),
    properties: { ...properties, ...twice, ...(user !== "" && { owner: user }) },
  };
  const table = { definition, rows, ifExists, writeOptions: fromWriter ? writeOptions : {} };
  await changingTable(name, run, async () => {
    if (mustExist && !(await hasTable(name, run))) throw missing(name, run);
    await catalog.createTable(name.slice(1), table);
  });
}

/** STORED AS only adds a property here, and a session whose tables are Hive's by default makes the catalog's own. */
function withoutHiveStorage(definition: TableDefinition): TableDefinition {
  if (definition.format !== "hive") return definition;
  const { fileformat, ...options } = definition.options;
  const properties = { ...definition.properties, ...(fileformat && { "hive.stored-as": fileformat }) };
  return { ...definition, format: undefined, options, properties };
}

/** The transforms, with their columns' names in the table's letter case. */
function checkedPartitioning(given: readonly PartitionTransform[], columns: readonly Field[], settings: Settings) {
  const resolved = (fields: readonly Field[], path: Name): Name => {
    if (path.length === 0) return [];
    const names = fields.map(({ name }) => name);
    const field = fields[indexOfName(names, path[0], settings)];
    if (field) return [field.name, ...resolved(field.type.kind === "struct" ? field.type.fields : [], path.slice(1))];
    const parameters = { i: path[0], schema: schemaTree(columns) };
    throw analysisError(
      "_LEGACY_ERROR_TEMP_3060",
      `There is no column ${quoteName(path[0])} to partition by.`,
      parameters,
    );
  };
  const transforms = given.map((transform) => ({ ...transform, column: resolved(columns, transform.column) }));
  const texts = transforms.map(transformText);
  const duplicateColumns = texts.find((text, i) => texts.indexOf(text) < i);
  if (duplicateColumns === undefined) return transforms;
  const parameters = { checkType: "in the partitioning", duplicateColumns };
  throw analysisError("_LEGACY_ERROR_TEMP_3058", `PARTITIONED BY has ${duplicateColumns} twice.`, parameters);
}
