import type { DeltaTable } from "../../../gen/delta/connect/base_pb.js";
import { analysisError, unsupported } from "../../errors/query-error.js";
import { parseName } from "../../parser/index.js";
import type { AsOf } from "../../plan/delta-command.js";
import type { DecodeContext } from "../context.js";
import { nothingChosen, required } from "../invalid-plan.js";

/** The name by which statements reach the table. It fails for anything but a Delta table. */
export function decodeTable(message: DeltaTable | undefined, context: DecodeContext): Promise<readonly string[]> {
  const { accessType } = required(message, "DeltaTable.table");
  if (accessType.case === "tableOrViewName") return context.deltaTableName({ name: parseName(accessType.value) });
  if (!accessType.case) throw nothingChosen("DeltaTable");
  const { path, hadoopConf } = accessType.value;
  checkHadoopConf(Object.keys(hadoopConf), path);
  return context.deltaTableName({ path });
}

/** The settings of other file systems cannot matter to a table on the local disk. */
function checkHadoopConf(keys: readonly string[], path: string): void {
  const others = keys.filter((key) => !/^d?fs\./.test(key));
  if (others.length > 0) {
    const parameters = { allowedPrefixes: "[`fs.`,`dfs.`]", unsupportedOptions: others.join() };
    const detail = `forPath takes only settings that start with fs. or dfs., and not ${others.join(", ")}.`;
    throw analysisError("DELTA_TABLE_FOR_PATH_UNSUPPORTED_HADOOP_CONF", detail, parameters);
  }
  const isLocal = !/^(?!file:)[a-z][\w+.-]+:/i.test(path);
  if (keys.some((key) => !isLocal || /^fs\.(file\.|default)/.test(key)))
    throw unsupported("settings of the file system in DeltaTable.forPath; give them to the session");
}

type VersionOrTimestamp =
  | { readonly case: "version"; readonly value: number | bigint }
  | { readonly case: "timestamp"; readonly value: string }
  | { readonly case: undefined };

export function decodeAsOf(choice: VersionOrTimestamp): AsOf | undefined {
  if (choice.case === "version") return { version: Number(choice.value) };
  return choice.case && { timestamp: choice.value };
}
