// What a catalog does with a table, once it has the table's metadata.
export { setIdentifierFields } from "./ddl/alter.js";
export { createTable, firstSchema } from "./ddl/create.js";
export { partitioningOf } from "./ddl/description.js";
export { changePartitioning, setWriteOrder } from "./ddl/layout.js";
export { IcebergTable } from "./iceberg-table.js";
export { rewriteDataFiles } from "./maintenance/compaction.js";
export { expireSnapshots, purgeTable } from "./maintenance/expiry.js";
export {
  createRef,
  dropRef,
  fastForward,
  rollbackToSnapshot,
  rollbackToTimestamp,
  setCurrentSnapshot,
} from "./maintenance/refs.js";
export { isSelector, openTable } from "./table-provider.js";
