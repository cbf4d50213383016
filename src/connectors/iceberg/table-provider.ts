import { unclassifiedError } from "../../errors/query-error.js";
import type { Options } from "../../plan/relation-node.js";
import { isPartOf } from "../../storage/concurrency.js";
import type { Scan, TableProvider } from "../connector.js";
import { ALWAYS } from "../table-formats/predicates.js";
import { alterTable } from "./ddl/alter.js";
import { describe } from "./ddl/description.js";
import { invalidArgument, validationError } from "./errors.js";
import type { IcebergTable } from "./iceberg-table.js";
import { isMetadataTable, openMetadataTable } from "./inspection/metadata-tables.js";
import { allFields, sparkField } from "./metadata/schemas.js";
import { MAIN, type NestedField, refOf, snapshotById } from "./metadata/table-metadata.js";
import { appendedFiles, planFiles } from "./read/planning.js";
import { filterOf } from "./read/pruning.js";
import { icebergScan } from "./read/scan.js";
import { onBranch, type Selection, select, snapshotId, VERSION_SELECTOR } from "./read/selection.js";
import { IcebergRowChange } from "./row-changes/operation.js";
import { acceptsAnySchema } from "./write/any-schema.js";
import { icebergSink } from "./write/stream-sink.js";
import { beginWrite, deleteFiles, type WriteTarget } from "./write/write-rows.js";

/** Whether the last part of a name, as in `db.t.history` or `db.t.branch_audit`, can pick something of a table. */
export function isSelector(part: string): boolean {
  return VERSION_SELECTOR.test(part) || isMetadataTable(part);
}

export function openTable(table: IcebergTable, options: Options, selector?: string): TableProvider {
  const selection = select(table, options, selector);
  if (selector !== undefined && isMetadataTable(selector))
    return openMetadataTable(selector, table, selection.snapshot);
  const { snapshot, schema, branch } = selection;
  function target(): WriteTarget {
    if (branch === undefined) throw invalidArgument(`An earlier snapshot or a tag of ${table.name} cannot be changed.`);
    return { table, branch, options };
  }
  return {
    // With the snapshot in it, rows that were cached from another are not taken for these.
    description: `Iceberg table ${table.name}, snapshot ${snapshot?.["snapshot-id"] ?? "none"}`,
    schema: schema.fields.map((field) => sparkField(field)),
    partitionBy: [],
    acceptsAnySchema: acceptsAnySchema(table),
    scan: async () => scanOf(table, selection, options),
    describe: () => describe(table),
    alter: (change) => alterTable(table, change),
    write: (info) => beginWrite(target(), info),
    truncate: () => deleteFiles(target(), ALWAYS),
    rowLevel: async (info) => new IcebergRowChange(target(), snapshot, info),
    writeStream: async (info) => icebergSink(target(), info),
    refresh: async (context) => openTable(await table.during(context).refreshed(), options, selector),
  };
}

function scanOf(opened: IcebergTable, { snapshot, schema: { fields }, branch }: Selection, options: Options): Scan {
  const { "start-snapshot-id": start, "end-snapshot-id": end, branch: asked = MAIN } = options;
  if (asked !== MAIN && !refOf(opened.metadata, asked)) throw validationError(`${opened.name} has no branch ${asked}.`);
  if ((start ?? end) !== undefined && (start === undefined || branch === undefined))
    throw invalidArgument("An incremental read needs start-snapshot-id, and takes no time travel.");
  const scan = icebergScan(fields, opened, async ({ columns, filters, signal }) => {
    const { context } = opened;
    let table = opened.during({ ...context, run: { ...context.run, signal } });
    let head = snapshot;
    // A later query that reuses the plan, as through a temporary view, sees the rows that the table has by then.
    if (branch !== undefined && !isPartOf(signal, context.run.signal)) {
      table = await table.refreshed();
      requireSameFields(fields, table);
      head = onBranch(table, branch).snapshot;
    }
    const filter = filterOf(filters, columns, fields);
    if (start === undefined) return { table, tasks: await planFiles(head, table, filter) };
    const last = end === undefined ? head : snapshotById(table.metadata, snapshotId(end));
    return { table, tasks: await appendedFiles(snapshotId(start), last, table, filter) };
  });
  const bytes = snapshot ? snapshot.summary?.["total-files-size"] : 0;
  return { ...scan, bytes: bytes === undefined ? undefined : Number(bytes) };
}

/** Columns may have been added or renamed. */
function requireSameFields(old: readonly NestedField[], table: IcebergTable): void {
  const kindOf = ({ type }: NestedField) => (typeof type === "string" ? type : type.type);
  const now = new Map(allFields(table.schema.fields).map((field) => [field.id, kindOf(field)]));
  const changed = allFields(old).find((field) => now.get(field.id) !== kindOf(field));
  if (!changed) return;
  const detail = `${changed.path.join(".")} of ${table.name} has changed since this DataFrame or view was made. Make it again.`;
  throw unclassifiedError("AnalysisException", detail);
}
