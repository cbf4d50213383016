import { columnFor, type Expression } from "../../../plan/expression.js";
import type { Plan, Relation } from "../../../plan/plan.js";
import { subqueriesIn } from "../../../plan/references.js";
import { mapChildren } from "../../../plan/traversal.js";
import { type Field, field, LONG, TIMESTAMP } from "../../../types/data-type.js";
import type { Scan, ScanRequest } from "../../connector.js";
import { joinedOnPositions, newPositions } from "../../table-formats/row-positions.js";
import type { AddFile } from "../log/actions.js";
import type { CommitTime } from "../log/commit-times.js";
import type { DeltaLog } from "../log/delta-log.js";
import { deletedRows } from "../read/deletion-vectors.js";
import { scanFiles } from "../read/scan.js";
import { COLUMN_MAPPING } from "../table/properties.js";
import { TableState, withSchema } from "../table/table-state.js";
import type { FileChange } from "./file-changes.js";
import { CHANGE_TYPE } from "./options.js";

const COMMIT_FIELDS = [field("_commit_version", LONG), field("_commit_timestamp", TIMESTAMP)];
const CHANGE_FIELDS = [CHANGE_TYPE, ...COMMIT_FIELDS];

export type CommittedChange = FileChange & CommitTime;

export function changeSchema(table: TableState): Field[] {
  return [...table.visibleSchema.map((column) => ({ ...column, nullable: true })), ...CHANGE_FIELDS];
}

/** The changed rows in these files, in the columns of `changeSchema`. */
export function scanChanges(changes: readonly CommittedChange[], table: TableState, log: DeltaLog): Scan {
  const recorded = changes.flatMap((change) => (change.kind === "recorded" ? [labelled(change, null)] : []));
  const whole = changes.flatMap((change) =>
    change.kind === "insert" || change.kind === "delete" ? [labelled(change, change.kind)] : [],
  );
  const masked = changes.filter((change) => change.kind === "masked");
  const [ofRecorded, ofOthers] = [withLabels(table, COMMIT_FIELDS), withLabels(table, CHANGE_FIELDS)];
  const parts: Scan[] = [
    ...(recorded.length > 0 ? [scanFiles(recorded, ofRecorded, log)] : []),
    ...(masked.length > 0 ? [scanMasked(masked, ofOthers, log)] : []),
  ];
  if (whole.length > 0 || parts.length === 0) parts.push(scanFiles(whole, ofOthers, log));
  const bytes = changes.reduce((total, { file }) => total + file.size, 0);
  if (parts.length === 1) return { bytes, plan: (request) => parts[0].plan(request) };
  return { bytes, plan: (request) => planUnion(parts, request) };
}

/** What is the same for all rows of a file is read as partition values are, so that filters on it skip files. */
function withLabels({ protocol, metadata, schema }: TableState, labels: readonly Field[]): TableState {
  const partitionColumns = [...metadata.partitionColumns, ...labels.map(({ name }) => name)];
  // The change type has no field id. Files that Delta writes hold physical names in either mode.
  const isByName = metadata.configuration[COLUMN_MAPPING.key] === "id" && !labels.includes(CHANGE_TYPE);
  const configuration = isByName ? { ...metadata.configuration, [COLUMN_MAPPING.key]: "name" } : metadata.configuration;
  return new TableState(
    protocol,
    withSchema({ ...metadata, partitionColumns, configuration }, [...schema, ...CHANGE_FIELDS]),
  );
}

function labelled({ file, version, timestamp }: CommittedChange, type: string | null): AddFile {
  const values = [type, String(version), new Date(timestamp).toISOString()];
  const labels = Object.fromEntries(CHANGE_FIELDS.map(({ name }, i) => [name, values[i]]));
  return { ...file, partitionValues: { ...file.partitionValues, ...labels } };
}

/** A row that only the new vector holds was deleted. One that only the old vector holds, as after RESTORE, is back. */
function scanMasked(
  changes: readonly Extract<CommittedChange, { kind: "masked" }>[],
  table: TableState,
  log: DeltaLog,
): Scan {
  const sides = changes.flatMap((change) =>
    [
      { type: "delete", own: change.file.deletionVector, other: change.before },
      { type: "insert", own: change.before, other: change.file.deletionVector },
    ].flatMap(({ type, own, other }) =>
      // The statistics may be those of the rows that are left.
      own ? [{ own, other, file: { ...labelled(change, type), deletionVector: undefined, stats: undefined } }] : [],
    ),
  );
  const scan = scanFiles(
    sides.map(({ file }) => file),
    table,
    log,
  );
  return {
    async plan(request) {
      const positions = newPositions();
      return joinedOnPositions(
        await scan.plan(request, positions),
        positions,
        "semi",
        log.context.settings,
        async function* () {
          for (const [number, { own, other }] of sides.entries()) {
            const unchanged = new Set(other ? await deletedRows(other, log) : []);
            yield [number, (await deletedRows(own, log)).filter((row) => !unchanged.has(row))];
          }
        },
      );
    },
  };
}

async function planUnion(scans: readonly Scan[], request: ScanRequest): Promise<Plan> {
  const inputs: Relation[] = [];
  for (const scan of scans) {
    const copies = new Map(request.columns.map((column) => [column.id, columnFor(column)]));
    const renamed = (part: Expression): Expression =>
      part.kind === "column" ? (copies.get(part.id) ?? part) : mapChildren(part, renamed);
    const columns = [...copies.values()];
    const filters = request.filters.filter((filter) => subqueriesIn(filter).length === 0).map(renamed);
    inputs.push({
      plan: await scan.plan({ ...request, columns, filters }),
      columns: request.used.map((i) => columns[i]),
    });
  }
  return {
    kind: "setOperation",
    operator: "union",
    all: true,
    inputs,
    columns: request.used.map((i) => request.columns[i]),
  };
}
