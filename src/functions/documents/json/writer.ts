import { unsupported } from "../../../errors/query-error.js";
import type { Options } from "../../../plan/relation-node.js";
import { type DataType, type Field, isFloating, isIntegral } from "../../../types/data-type.js";
import { formatFloat } from "../../../types/float-text.js";
import { isEnabled, type Settings } from "../../../types/settings.js";
import { typeName } from "../../../types/type-names.js";
import { asBuffer } from "../../../types/utf8.js";
import type { MapValue, Row, Value, VariantValue } from "../../../types/value.js";
import { toJavaString } from "../../text/characters.js";
import { booleanOption } from "../options.js";
import { TextValues } from "../text-values.js";
import { variantToJson } from "../variant/to-json.js";
import { floatJson, quoteJson } from "./text.js";

/** `indent` is the depth of objects around the value, which only pretty output uses. */
type Write<T = Value> = (value: T, indent: number) => string;
type Member = readonly [quotedName: string, json: string];

export function jsonWriter(type: DataType, options: Options, settings: Settings): (value: Value) => string {
  const write = new JsonWriter(options, settings).writer(type);
  return (value) => write(value, 0);
}

export class JsonWriter {
  readonly texts: TextValues;
  readonly omitsNulls: boolean;
  /** Whether no option changes the spacing, the order or the escapes. */
  readonly isCompact: boolean;
  private readonly isPretty: boolean;
  private readonly sortsKeys: boolean;
  private readonly quote: (text: string) => string;

  constructor(options: Options, settings: Settings) {
    this.texts = new TextValues(options, settings);
    this.isPretty = booleanOption(options, "pretty", false);
    this.sortsKeys = booleanOption(options, "sortKeys", false);
    this.omitsNulls = booleanOption(
      options,
      "ignoreNullFields",
      isEnabled(settings, "spark.sql.jsonGenerator.ignoreNullFields", true),
    );
    const escapes = booleanOption(options, "writeNonAsciiCharacterAsCodePoint", false) ? "nonAscii" : "required";
    this.isCompact = !this.isPretty && !this.sortsKeys && escapes === "required";
    this.quote = (text) => quoteJson(text, escapes);
  }

  writer(type: DataType): Write {
    const write = this.presentWriter(type) as Write;
    return (value, indent) => (value === null ? "null" : write(value, indent));
  }

  private presentWriter(type: DataType): Write<never> {
    switch (type.kind) {
      case "struct":
        return this.struct(type.fields);
      case "array": {
        const write = this.writer(type.element);
        return (items: Row, indent) => {
          const parts = items.map((item) => write(item, indent));
          return this.isPretty ? `[${parts.map((part) => ` ${part}`).join(",")} ]` : `[${parts.join(",")}]`;
        };
      }
      case "map": {
        const [name, write] = [this.keyText(type.key) as (key: Value) => string, this.writer(type.value)];
        return ({ keys, values }: MapValue, indent) => {
          const names = keys.map(name);
          return this.object(
            this.order(names).map((i) => [this.quote(names[i]), write(values[i], indent + 1)]),
            indent,
          );
        };
      }
      case "variant":
        return (variant: VariantValue) => variantToJson(variant, this.texts.zone);
      case "binary":
        return (bytes: Uint8Array) => `"${asBuffer(bytes).toString("base64")}"`;
      case "string":
        return (text: string) => this.quote(toJavaString(text));
      case "float":
        return (value: number) => floatJson(value, formatFloat);
      case "double":
        return (value: number) => floatJson(value);
      default: {
        const format = this.texts.formatter(type);
        return isIntegral(type) || type.kind === "decimal" || type.kind === "boolean"
          ? format
          : (value) => this.quote(format(value));
      }
    }
  }

  private struct(fields: readonly Field[]): Write<Row> {
    const order = this.order(fields.map(({ name }) => name));
    const names = fields.map(({ name }) => this.quote(name));
    const writers = fields.map(({ type }) => this.writer(type));
    return (row, indent) => {
      const members: Member[] = [];
      for (const i of order)
        if (row[i] !== null || !this.omitsNulls) members.push([names[i], writers[i](row[i], indent + 1)]);
      return this.object(members, indent);
    };
  }

  private order(names: readonly string[]): number[] {
    const indexes = names.map((_, i) => i);
    return this.sortsKeys ? indexes.sort((a, b) => (names[a] < names[b] ? -1 : Number(names[a] > names[b]))) : indexes;
  }

  private object(members: readonly Member[], indent: number): string {
    if (!this.isPretty) return `{${members.map(([name, json]) => `${name}:${json}`).join(",")}}`;
    const margin = `\n${"  ".repeat(indent)}`;
    return members.length === 0
      ? "{ }"
      : `{${members.map(([name, json]) => `${margin}  ${name} : ${json}`).join(",")}${margin}}`;
  }

  /** Spark names an entry by its key's inner form: a date by its number of days, a struct as `[1,x]`. */
  private keyText(type: DataType): (key: never) => string {
    if (isFloating(type) || type.kind === "decimal" || type.kind === "calendarInterval")
      return this.texts.formatter(type);
    if (type.kind === "binary" || type.kind === "map")
      throw unsupported(`JSON for a map whose keys are ${typeName(type)}`);
    if (type.kind !== "array" && type.kind !== "struct") return String;
    const partText = (part: Value, i: number) =>
      part === null
        ? "null"
        : (this.keyText(type.kind === "array" ? type.element : type.fields[i].type) as (key: Value) => string)(part);
    return (parts: Row) => `[${parts.map(partText).join(",")}]`;
  }
}
