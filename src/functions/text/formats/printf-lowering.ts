import { QueryError } from "../../../errors/query-error.js";
import { type DataType, isIntegral, STRING } from "../../../types/data-type.js";
import type { ScalarLowering } from "../../definition.js";
import { clearRoundingSql, exactFactor } from "../../math/clear-rounding.js";
import { nativeWhen } from "../../native-when.js";
import { type Sql, sql } from "../../sql.js";
import { parsePrintf, type Specifier } from "./printf-format.js";
import { writeArgument } from "./printf-writing.js";

const MOST_WIDTH = 100;

interface Piece {
  readonly text: Sql;
  /** The values for which `text` is Java's, if not all. */
  readonly condition?: Sql;
}

/** For formats of plain `%s`, `%d` and `%f` that use every argument, so that none is skipped which would fail. */
export function lowerPrintf(
  format: string,
  values: readonly Sql[],
  types: readonly DataType[],
  native: ScalarLowering,
): Sql | undefined {
  const parsed = wellFormed(format);
  const isUsed = (_: Sql, i: number) => parsed?.some((piece) => typeof piece !== "string" && piece.argument === i);
  if (!parsed?.length || !values.every(isUsed)) return undefined;
  const pieces = parsed.map((piece): Piece | undefined =>
    typeof piece === "string"
      ? { text: native.literal(piece, STRING) }
      : values[piece.argument] && lowerSpecifier(piece, values[piece.argument], types[piece.argument], native),
  );
  if (!pieces.every((piece) => piece !== undefined)) return undefined;
  const text = sql`concat(${pieces.map((piece) => piece.text)})`;
  const conditions = pieces.flatMap(({ condition }) => condition ?? []);
  return conditions.length > 0 ? nativeWhen(sql.join(conditions, sql` AND `), text, native) : text;
}

/** A bad format fails only if there is a row for it. */
function wellFormed(format: string): (string | Specifier)[] | undefined {
  try {
    return format.isWellFormed() ? parsePrintf(format) : undefined;
  } catch (error) {
    if (error instanceof QueryError) return undefined;
    throw error;
  }
}

function lowerSpecifier(specifier: Specifier, value: Sql, type: DataType, native: ScalarLowering): Piece | undefined {
  const { conversion, flags, width, precision, upperCase } = specifier;
  if (upperCase || !/^0?$/.test(flags) || width > MOST_WIDTH) return undefined;
  const orNull = (text: Sql) => sql`coalesce(${text}, ${native.literal(writeArgument(specifier, null, type), STRING)})`;
  const printed = (rest: string) =>
    orNull(sql`printf(${native.literal(`%${flags}${width || ""}${rest}`, STRING)}, ${value})`);
  const isPlain = type.kind === "string" || type.kind === "boolean" || isIntegral(type);
  if (conversion === "s" && isPlain && width === 0 && precision === undefined)
    return { text: orNull(sql`CAST(${value} AS VARCHAR)`) };
  if (conversion === "d" && isIntegral(type)) return { text: printed("d") };
  const places = precision ?? 6;
  const factor = conversion === "f" && type.kind === "double" && places > 0 && exactFactor(places);
  if (!factor) return undefined;
  // Java rounds the shortest digits, and DuckDB the exact value. They agree away from ties.
  return { text: printed(`.${places}f`), condition: clearRoundingSql(value, factor, native).isClear };
}
