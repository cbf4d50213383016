// `saveAsTable`, and the source `iceberg`, whose `load` and `save` take a table's name as well as a path.
import type { Name } from "../../../catalog/entries.js";
import { tableExists } from "../../../catalog/errors.js";
import { transformsOf, transformText } from "../../../catalog/partitioning.js";
import { sourceTable } from "../../../catalog/source-tables.js";
import type { CatalogTable } from "../../../connectors/catalog-provider.js";
import type { TableProvider } from "../../../connectors/connector.js";
import { openSource } from "../../../connectors/reads.js";
import { runWrite } from "../../../connectors/writes.js";
import { unclassifiedError, unsupported } from "../../../errors/query-error.js";
import { lowerCaseOptions } from "../../../parser/properties.js";
import type { CommandOfKind } from "../../../plan/command.js";
import type { Run } from "../../name-lookup.js";
import { changingTable } from "../catalogs.js";
import { formatOf } from "../table-creation.js";
import { createInPlugin, takesFormat } from "./creation.js";
import { hasTable, requireTable } from "./tables.js";
import { planMatched } from "./writes.js";

type Save = Pick<CommandOfKind<"saveTable">, "query" | "mode" | "definition">;

/** False if the table is the warehouse's. */
export async function saveTable(command: CommandOfKind<"saveTable">, run: Run): Promise<boolean> {
  const name = run.session.catalog.pluginName(command.name);
  if (!name) return false;
  const exists = await hasTable(name, run);
  if (!exists && !takesFormat(name, command.definition, run)) return false;
  if (exists && command.mode === "append") await writeNamed(name, command, run);
  else await create(name, command, run);
  return true;
}

/** Unlike `saveAsTable`, an overwrite keeps the table's definition, and neither it nor an append makes a table. */
export async function saveToSource(command: CommandOfKind<"saveFiles">, run: Run): Promise<void> {
  const { mode, definition } = command;
  const { path = definition.location, ...options } = lowerCaseOptions(definition.options);
  const save = {
    ...command,
    definition: { ...definition, options: withoutPath(definition.options), location: undefined },
  };
  const name = sourceTable(path, run.session.catalog);
  const writes = mode === "append" || mode === "overwrite";
  if (name) return writes ? writeNamed(name, save, run) : create(name, save, run);
  const node = { kind: "read", format: "iceberg", paths: path === undefined ? [] : [path], options } as const;
  const open = () => openSource(node, run.session.fileContext(run.signal));
  if (writes) return write(["iceberg", ...node.paths], open, save, run);
  if (!(await run.session.storage.status(run.session.storage.resolve(`${path}/metadata`))))
    throw unsupported("making an Iceberg table by its path. Give it a name in a catalog");
  if (mode === "errorIfExists") throw tableExists(node.paths);
}

function create(name: Name, { query, mode, definition }: Save, run: Run): Promise<void> {
  const format = formatOf(definition, run.session.settings);
  const ifExists = mode === "overwrite" ? "replace" : mode === "ignore" ? "ignore" : "fail";
  return createInPlugin(
    { kind: "createTable", name, query, definition: { ...definition, format }, ifExists, fromWriter: true },
    run,
  );
}

function writeNamed(name: Name, save: Save, run: Run): Promise<void> {
  return write(name, () => requireTable(name, lowerCaseOptions(save.definition.options), run), save, run);
}

function write(name: Name, open: () => Promise<TableProvider & Partial<CatalogTable>>, save: Save, run: Run) {
  return changingTable(name, run, async () => {
    const table = await open();
    const [given, own] = [transformsOf(save.definition), table.partitioning ?? []].map((all) =>
      all.map(transformText).join(", "),
    );
    if (given !== "" && given !== own)
      throw unclassifiedError("IllegalArgumentException", `The table is partitioned by [${own}], not by [${given}].`);
    const rows = await run.session.analyze(save.query, run.signal);
    const mode = save.mode === "overwrite" ? "overwrite" : "append";
    await runWrite(planMatched(rows, { name, table }, "name", { mode }, run));
  });
}

function withoutPath(options: Readonly<Record<string, string>>) {
  return Object.fromEntries(Object.entries(options).filter(([key]) => key.toLowerCase() !== "path"));
}
