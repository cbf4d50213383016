import { castText } from "../../functions/cast/to-text.js";
import type { DataType } from "../../types/data-type.js";
import { hostZone } from "../../types/datetime/zones.js";
import type { MapValue, Value } from "../../types/value.js";
import type { Delimiters } from "./delimiters.js";

/** Writes a value as Hive does. `level` picks the separator of its parts. */
export function valuePrinter(type: DataType, delimiters: Delimiters, level: number): (value: Value) => string {
  const print = presentPrinter(type, delimiters, level);
  return (value) => (value === null ? delimiters.nullText : print(value as never));
}

function presentPrinter(type: DataType, delimiters: Delimiters, level: number): (value: never) => string {
  switch (type.kind) {
    case "string":
      return (text: string) => delimiters.escaped(text);
    case "binary":
      return (bytes: Uint8Array) => Buffer.from(bytes).toString("base64");
    case "array": {
      const element = valuePrinter(type.element, delimiters, level + 1);
      return (items: readonly Value[]) => Array.from(items, element).join(delimiters.separator(level));
    }
    case "map": {
      const [printKey, printValue] = [type.key, type.value].map((part) => valuePrinter(part, delimiters, level + 2));
      const [between, within] = [delimiters.separator(level), delimiters.separator(level + 1)];
      return ({ keys, values }: MapValue) =>
        keys.map((key, i) => printKey(key) + within + printValue(values[i])).join(between);
    }
    case "struct": {
      const members = type.fields.map((member) => valuePrinter(member.type, delimiters, level + 1));
      return (values: readonly Value[]) =>
        members.map((member, i) => member(values[i])).join(delimiters.separator(level));
    }
    default:
      return castText(type, hostZone(), true);
  }
}
