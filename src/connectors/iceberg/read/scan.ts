import { computed } from "../../../analyzer/plan-builder.js";
import { unsupported } from "../../../errors/query-error.js";
import { type Expression, newColumn } from "../../../plan/expression.js";
import type { Plan, Relation } from "../../../plan/plan.js";
import {
  BOOLEAN,
  type DataType,
  type Field,
  field,
  INTEGER,
  LONG,
  STRING,
  structType,
} from "../../../types/data-type.js";
import type { Value } from "../../../types/value.js";
import type { Scan, ScanRequest } from "../../connector.js";
import type { RowPositions } from "../../files/file-scan.js";
import type { IdentifiedRows } from "../../row-level.js";
import { newPositions, withPositions } from "../../table-formats/row-positions.js";
import type { IcebergTable } from "../iceberg-table.js";
import { total } from "../manifests/content-file.js";
import { sparkField, sparkType } from "../metadata/schemas.js";
import type { NestedField } from "../metadata/table-metadata.js";
import { commonFields, partitionAs } from "../partitioning/partition-type.js";
import { deleteKeys, withoutDeleted } from "./deletes.js";
import { fileRows } from "./file-rows.js";
import type { FileTask } from "./planning.js";
import { fileMayMatch, filterOf } from "./pruning.js";

/** A column that says where a row is stored. It has one value for each file, or else is the row's position. */
interface HiddenColumn extends Field {
  of?(task: FileTask): Value;
}

function hidden(name: string, type: DataType, nullable: boolean, of?: HiddenColumn["of"]): HiddenColumn {
  return { ...field(name, type, nullable), of };
}

const ORIGIN = [
  hidden("input_file_name", STRING, false, ({ file }) => file.path),
  hidden("input_file_block_start", LONG, false, () => 0n),
  hidden("input_file_block_length", LONG, false, ({ file }) => BigInt(file.size)),
];

function metadataColumns(fields: readonly NestedField[], table: IcebergTable): HiddenColumn[] {
  const common = commonFields(table.specs);
  const refused = (name: string, type: DataType) =>
    hidden(name, type, true, () => {
      throw unsupported(`Iceberg's metadata column ${name}`);
    });
  const columns = [
    hidden("_spec_id", INTEGER, true, ({ file }) => file.spec.id),
    hidden("_partition", structType(common.map(({ name, type }) => field(name, type))), true, ({ file }) =>
      common.length > 0 ? partitionAs(common, file) : null,
    ),
    hidden("_file", STRING, false, ({ file }) => file.path),
    hidden("_pos", LONG, false),
    refused("_deleted", BOOLEAN),
    ...(table.metadata["format-version"] > 2
      ? [refused("_row_id", LONG), refused("_last_updated_sequence_number", LONG)]
      : []),
  ];
  return columns
    .filter((column) => !fields.some(({ name }) => name.toLowerCase() === column.name))
    .map((column) => ({ ...column, metadata: JSON.stringify({ __metadata_col: column.name }) }));
}

/** A scan of some fields. `tasksFor` is asked each time a query runs, and gives the table as that query sees it. */
export function icebergScan(
  fields: readonly NestedField[],
  table: IcebergTable,
  tasksFor: (request: ScanRequest) => Promise<{ tasks: readonly FileTask[]; table: IcebergTable }>,
): Scan {
  const metadata = metadataColumns(fields, table);
  return {
    metadata,
    origin: ORIGIN,
    async plan(request) {
      const { tasks, table: current } = await tasksFor(request);
      return planTasks(tasks, { fields, hidden: [...metadata, ...ORIGIN] }, request, current);
    },
  };
}

/** The rows of some files, less the deleted ones. A row's file is its place in `tasks`. */
export function identifiedRows(tasks: readonly FileTask[], table: IcebergTable): Promise<IdentifiedRows & Relation> {
  const { fields } = table.schema;
  const places = new Map(tasks.map((task, i) => [task, i]));
  async function plan(request: ScanRequest, positions: RowPositions = newPositions()) {
    const filter = filterOf(request.filters, request.columns, fields);
    const columns = [...request.columns, positions.file, positions.row];
    const layout = {
      fields,
      hidden: [hidden("file", INTEGER, false, (task) => places.get(task) ?? null), hidden("position", LONG, false)],
    };
    const used = [...request.used, fields.length, fields.length + 1];
    return planTasks(
      tasks.filter(({ file }) => fileMayMatch(filter, file)),
      layout,
      { ...request, columns, used },
      table,
    );
  }
  const bytes = total(
    tasks.map(({ file }) => file),
    "size",
  );
  return withPositions(
    "Iceberg files",
    fields.map((each) => sparkField(each)),
    { bytes, plan },
    table.context,
  );
}

/** What the columns of a request stand for. */
interface Layout {
  readonly fields: readonly NestedField[];
  readonly hidden: readonly HiddenColumn[];
}

async function planTasks(
  tasks: readonly FileTask[],
  layout: Layout,
  request: ScanRequest,
  table: IcebergTable,
): Promise<Plan> {
  const { used, signal } = request;
  if (tasks.length === 0) return { kind: "rows", columns: used.map((place) => request.columns[place]), rows: [] };
  const width = layout.fields.length;
  const fields = used.flatMap((place) => layout.fields[place] ?? []);
  const columns = used.flatMap((place) => (place < width ? [request.columns[place]] : []));
  for (const key of deleteKeys(tasks, table)) {
    if (fields.some(({ id }) => id === key.id)) continue;
    // It may have been dropped, and another column may have its name.
    fields.push({ ...key, name: `\0key ${key.id}` });
    columns.push(newColumn(key.name, sparkType(key.type), true));
  }
  const others = used.filter((place) => place >= width);
  const needsPosition =
    others.some((place) => !layout.hidden[place - width].of) ||
    tasks.some(({ deletes }) => deletes.some(({ file }) => file.content === "positionDeletes"));
  const position = newPositions().row;
  const reading = { ...request, fields, columns, position: needsPosition ? position : undefined };
  const rows = await fileRows(
    tasks.map(({ file }) => file),
    reading,
    table,
  );
  const valueFor = ({ of, type }: HiddenColumn): Expression => (of ? rows.byFile(tasks.map(of), type) : position);
  return computed(
    await withoutDeleted({ ...rows, position, fields, columns }, tasks, table, signal),
    others.map((place) => ({ column: request.columns[place], expression: valueFor(layout.hidden[place - width]) })),
  );
}
