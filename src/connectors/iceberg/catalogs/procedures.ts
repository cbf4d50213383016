// The procedures in a catalog's namespace `system`: their parameters and columns. `../maintenance/` does their work.
import { unclassifiedError, unsupported } from "../../../errors/query-error.js";
import { parseExpression, parseSortTerms } from "../../../parser/index.js";
import {
  arrayType,
  BOOLEAN,
  type DataType,
  type Field,
  field,
  INTEGER,
  LONG,
  mapType,
  STRING,
  TIMESTAMP,
} from "../../../types/data-type.js";
import type { Row, Value } from "../../../types/value.js";
import type { Procedure } from "../../catalog-provider.js";
import { invalidArgument } from "../errors.js";
import type { IcebergTable } from "../iceberg-table.js";
import * as iceberg from "../index.js";
import type { IcebergCatalog, Name } from "./catalog.js";

type Arguments = Readonly<Record<string, Value>>;

interface Definition {
  /** After `table`, which all have first. */
  readonly parameters: readonly Field[];
  readonly columns: readonly Field[];
  call(table: IcebergTable, args: Arguments): Promise<Row[]>;
}

const required = (name: string, type: DataType) => field(name, type, false);
const MOVED = [required("previous_snapshot_id", LONG), required("current_snapshot_id", LONG)];
const moved = ({ previous, current }: { previous?: bigint; current: bigint }): Row => [previous ?? null, current];

const textOf = (value: Value) => (typeof value === "string" ? value : undefined);
const idOf = (value: Value) => (typeof value === "bigint" ? value : undefined);
const millisOf = (micros: Value) => Math.floor(Number(micros) / 1000);

const PROCEDURES: Readonly<Record<string, Definition>> = {
  rollback_to_snapshot: {
    parameters: [required("snapshot_id", LONG)],
    columns: MOVED,
    call: async (table, args) => [moved(await iceberg.rollbackToSnapshot(table, BigInt(String(args.snapshot_id))))],
  },
  rollback_to_timestamp: {
    parameters: [required("timestamp", TIMESTAMP)],
    columns: MOVED,
    call: async (table, args) => [moved(await iceberg.rollbackToTimestamp(table, millisOf(args.timestamp)))],
  },
  set_current_snapshot: {
    parameters: [field("snapshot_id", LONG), field("ref", STRING)],
    columns: [field("previous_snapshot_id", LONG), MOVED[1]],
    async call(table, args) {
      const [target, other] = [idOf(args.snapshot_id), textOf(args.ref)].filter((each) => each !== undefined);
      if (target === undefined || other !== undefined) throw invalidArgument("Give either snapshot_id or ref.");
      return [moved(await iceberg.setCurrentSnapshot(table, target))];
    },
  },
  fast_forward: {
    parameters: [required("branch", STRING), required("to", STRING)],
    columns: [required("branch_updated", STRING), field("previous_ref", LONG), required("updated_ref", LONG)],
    call: async (table, { branch, to }) => [
      [branch, ...moved(await iceberg.fastForward(table, String(branch), String(to)))],
    ],
  },
  expire_snapshots: {
    parameters: [
      field("older_than", TIMESTAMP),
      field("retain_last", INTEGER),
      field("max_concurrent_deletes", INTEGER),
      field("stream_results", BOOLEAN),
      field("snapshot_ids", arrayType(LONG)),
      field("clean_expired_metadata", BOOLEAN),
    ],
    columns: "data_files position_delete_files equality_delete_files manifest_files manifest_lists statistics_files"
      .split(" ")
      .map((kind) => field(`deleted_${kind}_count`, LONG)),
    async call(table, { older_than: olderThan, retain_last: retainLast, snapshot_ids: ids, ...more }) {
      if (more.clean_expired_metadata) throw unsupported("clean_expired_metadata in expire_snapshots");
      const deleted = await iceberg.expireSnapshots(table, {
        olderThanMs: olderThan === null ? undefined : millisOf(olderThan),
        retainLast: retainLast === null ? undefined : Number(retainLast),
        snapshotIds: Array.isArray(ids) ? ids.flatMap((id) => idOf(id) ?? []) : undefined,
      });
      const { dataFiles, positionDeleteFiles, equalityDeleteFiles, manifests, manifestLists, statisticsFiles } =
        deleted;
      return [
        [dataFiles, positionDeleteFiles, equalityDeleteFiles, manifests, manifestLists, statisticsFiles].map(BigInt),
      ];
    },
  },
  rewrite_data_files: {
    parameters: [
      field("strategy", STRING),
      field("sort_order", STRING),
      field("options", mapType(STRING, STRING)),
      field("where", STRING),
      field("branch", STRING),
    ],
    columns: [
      required("rewritten_data_files_count", INTEGER),
      required("added_data_files_count", INTEGER),
      required("rewritten_bytes_count", LONG),
      required("failed_data_files_count", INTEGER),
      required("removed_delete_files_count", INTEGER),
    ],
    async call(table, args) {
      const [order, where, { settings }] = [textOf(args.sort_order), textOf(args.where), table.context];
      const { keys = [], values = [] }: { keys?: Value[]; values?: Value[] } = Object(args.options);
      const done = await iceberg.rewriteDataFiles(table, {
        branch: textOf(args.branch),
        strategy: textOf(args.strategy),
        sortOrder: order === undefined ? undefined : parseSortTerms(order),
        options: Object.fromEntries(keys.map((key, i) => [key, String(values[i])])),
        where: where === undefined ? undefined : parseExpression(where, { settings }),
      });
      const { rewrittenDataFiles, addedDataFiles, rewrittenBytes, failedDataFiles, removedDeleteFiles } = done;
      return [[rewrittenDataFiles, addedDataFiles, BigInt(rewrittenBytes), failedDataFiles, removedDeleteFiles]];
    },
  },
};

const REFUSED = `add_files ancestors_of cherrypick_snapshot compute_partition_stats compute_table_stats \
create_changelog_view migrate publish_changes register_table remove_orphan_files rewrite_manifests \
rewrite_position_delete_files rewrite_table_path snapshot`.split(" ");

export function loadProcedure(name: Name, catalog: IcebergCatalog): Procedure | undefined {
  const [namespace, last = "", extra] = name.map((part) => part.toLowerCase());
  if (namespace !== "system" || extra !== undefined) return undefined;
  if (REFUSED.includes(last)) throw unsupported(`Iceberg's procedure ${last}`);
  if (!Object.hasOwn(PROCEDURES, last)) return undefined;
  const { parameters, columns, call } = PROCEDURES[last];
  return {
    parameters: [required("table", STRING), ...parameters],
    columns,
    async call(args, tableNamed) {
      const table = await catalog.loadTable(tableNamed(String(args.table)));
      if (!table) throw unclassifiedError("JavaException", `The catalog has no table ${args.table} for ${last}.`);
      return call(table, args);
    },
  };
}
