export type { FileContext } from "./context.js";
export type { FileRelation } from "./file-step.js";
export { parseText } from "./parse-text.js";
export { partitionFolder } from "./partition-names.js";
export { listPartitions, readFiles, readTableFiles, type TableFiles } from "./read.js";
export { isFormatName, requireFormat } from "./registry.js";
export { type FileWrite, writeFiles } from "./write.js";
