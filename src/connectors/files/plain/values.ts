// Regular expressions for values that are spelt so plainly that DuckDB's readers and Spark's cannot disagree about them.
// They are matched against UTF-8 bytes read as Latin-1. Nothing may match in two ways, or a wide line that fails would
// take exponential time.

import type { DataType } from "../../../types/data-type.js";
import type { TimeSpelling } from "./times.js";

/** From one digit to `most`. V8 runs this faster than a counted repeat, which keeps a count to return to at each digit. */
const digits = (most: number) => String.raw`(?!${"\\d".repeat(most + 1)})\d+`;

/** What a value must look like; undefined for a type that has no plain form. */
export function valuePattern(type: DataType, times: TimeSpelling): string | undefined {
  switch (type.kind) {
    case "boolean":
      return "true|false|TRUE|FALSE|True|False";
    case "byte":
      return String.raw`-?(?:\d\d?|1[01]\d|12[0-7])`;
    case "short":
      return String.raw`-?(?:${digits(4)}|[12]\d{4}|3[01]\d{3}|32[0-6]\d\d)`;
    case "integer":
      return String.raw`-?(?:${digits(9)}|1\d{9}|20\d{8}|21[0-3]\d{7})`;
    case "long":
      return String.raw`-?(?:${digits(18)}|[1-8]\d{18})`;
    case "float":
      return String.raw`-?${digits(20)}(?:\.${digits(20)})?(?:[eE][+-]?\d)?`;
    case "double":
      return String.raw`-?${digits(30)}(?:\.${digits(30)})?(?:[eE][+-]?\d\d?)?`;
    case "decimal": {
      const whole = type.precision > type.scale ? digits(type.precision - type.scale) : "0";
      return `-?${whole}${type.scale > 0 ? String.raw`(?:\.${digits(type.scale)})?` : ""}`;
    }
    case "date":
    case "timestamp":
    case "timestampNtz":
      return times.pattern(type);
    default:
      return undefined;
  }
}

/** A pattern for just this text. */
export const hex = (text: string) => Buffer.from(text).toString("hex").replace(/../g, "\\x$&");
