import { analysisError } from "../../errors/query-error.js";
import { IS_WINDOWS } from "../../storage/windows-paths.js";
import { isCollated } from "../../types/collation/collated-types.js";
import { type DataType, isNested, isSpatial } from "../../types/data-type.js";
import { quoteType } from "../../types/type-names.js";

const NULL_PARTITION = "__HIVE_DEFAULT_PARTITION__";

/** Hive's escapes, which leave spaces and letters past ASCII alone, and those of what Windows cannot have in a name. */
function escaped(text: string): string {
  const hex = (character: string) => character.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0");
  const percent = (character: string) => `%${hex(character)}`;
  const forHive = text.replace(/[^ -~\u0080-\uffff]|["#%'*/:=?\\{[\]^]/g, percent);
  return IS_WINDOWS ? forHive.replace(/[<>|]|[. ]$/g, percent) : forHive;
}

function unescaped(text: string): string {
  return text.replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
}

/** A partition's folder below its table's, such as `year=2024/town=Bath`. The empty string counts as NULL. */
export function partitionFolder(names: readonly string[], values: readonly (string | null)[]): string {
  return values.map((value, i) => `${escaped(names[i])}=${value ? escaped(value) : NULL_PARTITION}`).join("/");
}

export interface PartitionPart {
  readonly name: string;
  readonly value: string | null;
}

/** What one folder's name says, if it has the form `name=value`. */
export function parsePartitionPart(folderName: string): PartitionPart | undefined {
  const at = folderName.indexOf("=");
  if (at < 0) return undefined;
  const value = folderName.slice(at + 1);
  return { name: unescaped(folderName.slice(0, at)), value: value === NULL_PARTITION ? null : unescaped(value) };
}

export function requirePartitionType(columnType: DataType): void {
  const isFlat = !isNested(columnType) && !isSpatial(columnType) && !isCollated(columnType);
  if (isFlat && !["variant", "calendarInterval", "null"].includes(columnType.kind)) return;
  const type = quoteType(columnType);
  throw analysisError("INVALID_PARTITION_COLUMN_DATA_TYPE", `Values of ${type} cannot name folders.`, { type });
}
