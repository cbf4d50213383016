import type { Properties } from "../../plan/command-parts.js";
import type { Cursor } from "../cursor.js";
import { identifier } from "../names.js";
import { constantText, propertyList } from "../properties.js";
import { stringLiteral } from "../strings.js";
import { notInSpark } from "./clauses.js";

/** In the order in which they are written. */
const DELIMITERS = {
  "FIELDS TERMINATED BY": "field.delim",
  "ESCAPED BY": "escape.delim",
  "COLLECTION ITEMS TERMINATED BY": "colelction.delim",
  "MAP KEYS TERMINATED BY": "mapkey.delim",
  "LINES TERMINATED BY": "line.delim",
};

/** What follows `ROW FORMAT`, as options of the `hive` source. */
export function rowFormat(cursor: Cursor): Properties {
  if (cursor.accept("SERDE")) {
    const serde = stringLiteral(cursor);
    return { ...(cursor.accept("WITH", "SERDEPROPERTIES") ? propertyList(cursor, constantText) : {}), serde };
  }
  cursor.expect("DELIMITED");
  const options: Record<string, string> = {};
  for (const [words, name] of Object.entries(DELIMITERS))
    if (cursor.accept(...words.split(" "))) options[name] = stringLiteral(cursor);
  // Spark reads this clause and then drops it.
  if (cursor.accept("NULL", "DEFINED", "AS")) stringLiteral(cursor);
  return { ...options, "serialization.format": options["field.delim"] ?? "1" };
}

/** What follows `STORED`, likewise. */
export function fileFormat(cursor: Cursor): Properties {
  if (cursor.at("BY")) throw notInSpark("STORED BY");
  cursor.expect("AS");
  if (!cursor.accept("INPUTFORMAT")) return { fileformat: identifier(cursor) };
  const inputformat = stringLiteral(cursor);
  cursor.expect("OUTPUTFORMAT");
  return { inputformat, outputformat: stringLiteral(cursor) };
}
