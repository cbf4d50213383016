import { type DataType, LONG, STRING } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import { scalar } from "../definition.js";

/** Above a read of files the optimizer swaps these calls for columns of the read, so only other rows get here. */
function originFunction(name: string, doc: string, returns: DataType, withoutFile: Value) {
  const example = [`${name}()`, String(withoutFile)] as const;
  return scalar({
    name,
    doc,
    example,
    params: {},
    returns,
    deterministic: false,
    fileOrigin: true,
    evaluate: () => withoutFile,
  });
}

export const inputFileName = originFunction(
  "input_file_name",
  "The URI of the file that the row was read from, or the empty string.",
  STRING,
  "",
);

export const inputFileBlockStart = originFunction(
  "input_file_block_start",
  "Where the block that the row was read from starts, or -1. Each file is one block.",
  LONG,
  -1n,
);

export const inputFileBlockLength = originFunction(
  "input_file_block_length",
  "The size in bytes of the block that the row was read from, or -1. Each file is one block.",
  LONG,
  -1n,
);
