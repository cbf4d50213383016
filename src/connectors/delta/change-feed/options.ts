import type { Options } from "../../../plan/relation-node.js";
import { field, STRING } from "../../../types/data-type.js";
import { flag } from "../write/options.js";

/** The column of change files that says what happened to a row. */
export const CHANGE_TYPE = field("_change_type", STRING);

export function readsChangeFeed(options: Options): boolean {
  return ["readChangeFeed", "readChangeData"].some((name) => flag(options, name));
}
