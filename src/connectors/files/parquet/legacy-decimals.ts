// `writeLegacyFormat` stores every decimal as fixed-length bytes, the only form that old Hive and Impala read. DuckDB
// does so only above 18 digits. So decimals are written with 38, and the footer is then given their true precisions.
import { internalError } from "../../../errors/query-error.js";
import { editEnd } from "../../../storage/local/staged-files.js";
import { childTypes, type DataType, type DecimalType, MAX_PRECISION } from "../../../types/data-type.js";

/** The footer ends with its length and four magic bytes. */
const TRAILER = 8;
const [NEXT_INT, STRUCT_10, STRUCT_5] = [0x15, 0x2c, 0x5c];

/** In the order of a file's schema. */
export function decimalsOf(type: DataType): DecimalType[] {
  return type.kind === "decimal" ? [type] : childTypes(type).flatMap(decimalsOf);
}

/** A schema element's scale and precision in Thrift's compact form, and the same again as its logical type. */
function annotation(precision: number, scale: number): Buffer {
  const numbers = [NEXT_INT, 2 * scale, NEXT_INT, 2 * precision];
  return Buffer.of(...numbers, STRUCT_10, STRUCT_5, ...numbers);
}

export function restorePrecisions(path: string, decimals: readonly DecimalType[]): Promise<void> {
  return editEnd(path, async (last) => {
    const footer = await last((await last(TRAILER)).readUInt32LE() + TRAILER);
    // The schema comes first in a footer, before any statistics that could look alike.
    let at = 0;
    for (const { precision, scale } of decimals) {
      at = footer.indexOf(annotation(MAX_PRECISION, scale), at);
      if (at < 0) throw internalError("A Parquet footer lacks a decimal column that was just written.");
      at += annotation(precision, scale).copy(footer, at);
    }
    return { removed: footer.length, added: footer };
  });
}
