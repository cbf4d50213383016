import { illegalArgumentError } from "../../../errors/query-error.js";
import type { Options } from "../../../plan/relation-node.js";
import { type DataType, isNested, structType } from "../../../types/data-type.js";
import type { Settings } from "../../../types/settings.js";
import { typeName } from "../../../types/type-names.js";
import type { MapValue, Row, Value, VariantValue } from "../../../types/value.js";
import { rejectedDocument } from "../malformed.js";
import { booleanOption } from "../options.js";
import { TextValues } from "../text-values.js";
import { plainValue } from "../variant/plain.js";
import { XmlNaming } from "./options.js";

type Member = readonly [name: string, type: DataType, value: Value];

const NAME = /^[\p{L}_:][\p{L}\p{N}\p{M}_:.\u00b7-]*$/u;
const ENTITIES: Readonly<Record<string, string | undefined>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
};

/** Writes a struct as an element. An array repeats its element's tag. */
export class XmlWriter {
  private readonly naming: XmlNaming;
  private readonly texts: TextValues;
  private readonly indent: string;
  private readonly formatters = new WeakMap<DataType, (value: Value) => string>();

  constructor(
    private readonly options: Options,
    settings: Settings,
  ) {
    this.naming = new XmlNaming(options);
    this.texts = new TextValues(options, settings);
    this.indent = options.indent ?? "    ";
  }

  document(type: DataType, value: Value): string {
    const root = this.spread([this.options.rowtag ?? "ROW", type, value])
      .map((member) => this.element(...member, 0))
      .join("");
    // Spark means to strip the line break it puts after the row, and without indenting it does not.
    return this.indent === "" ? `${root}\n` : root;
  }

  /** A row of a file, from the line break before it. */
  row(type: DataType, value: Value): string {
    return this.spread([this.options.rowtag ?? "ROW", type, value])
      .map((member) => `\n${this.indent}${this.element(...member, 1)}`)
      .join("");
  }

  /** With the space before it. */
  attribute(name: string, text: string): string {
    return ` ${this.checkedName(name)}="${text.replace(/[&<"\t\n\r]/g, entity)}"`;
  }

  checkedName(name: string): string {
    if (NAME.test(name) || !booleanOption(this.options, "validateName", true)) return name;
    throw rejectedDocument("XML", `"${name}" cannot be the name of an element or attribute.`);
  }

  private element(name: string, type: DataType, value: Value, depth: number): string {
    const tag = this.checkedName(name);
    if (value === null || !isNested(type)) return `<${tag}>${escapedText(this.text(type, value))}</${tag}>`;
    const { attributePrefix, valueTag } = this.naming;
    const members = this.membersOf(type, value).filter(
      ([, , part]) => part !== null || this.naming.nullValue !== undefined,
    );
    const isAttribute = ([key]: Member) => type.kind !== "array" && key !== valueTag && key.startsWith(attributePrefix);
    const attributes = members
      .filter(isAttribute)
      .map(([key, partType, part]) => this.attribute(key.slice(attributePrefix.length), this.text(partType, part)));
    const margin = (level: number) => (this.indent === "" ? "" : `\n${this.indent.repeat(level)}`);
    const content = members.filter((member) => !isAttribute(member));
    const parts = content.map(([key, partType, part]) =>
      key === valueTag
        ? escapedText(this.text(partType, part))
        : margin(depth + 1) + this.element(key, partType, part, depth + 1),
    );
    if (parts.length === 0) return `<${tag}${attributes.join("")}/>`;
    return `<${tag}${attributes.join("")}>${parts.join("")}${content.some(([key]) => key !== valueTag) ? margin(depth) : ""}</${tag}>`;
  }

  /** The elements that a value is written as. Arrays inside a variant's arrays get no element of their own. */
  private spread([name, type, value]: Member, arrayName = name): Member[] {
    if (value === null) return [[name, type, value]];
    if (type.kind === "variant") {
      const [plainType, plain] = plainValue(value as VariantValue);
      if (plain === null && this.naming.nullValue === undefined) return [[name, structType([]), []]];
      return this.spread([plainType.kind === "array" ? arrayName : name, plainType, plain]);
    }
    if (type.kind !== "array") return [[name, type, value]];
    const items = (value as Row).map((item): Member => [name, type.element, item]);
    return type.element.kind === "variant" ? items.flatMap((item) => this.spread(item, this.itemName)) : items;
  }

  private get itemName(): string {
    return this.options.arrayelementname ?? "item";
  }

  private membersOf(type: DataType, value: Value): Member[] {
    if (type.kind === "struct")
      return type.fields.flatMap((member, i) => this.spread([member.name, member.type, (value as Row)[i]]));
    if (type.kind !== "map") return this.spread([this.itemName, type, value]);
    const { keys, values } = value as MapValue;
    return keys.flatMap((key, i) => this.spread([String(key), type.value, values[i]]));
  }

  private text(type: DataType, value: Value): string {
    if (value === null) return this.naming.nullValue ?? "";
    if (isNested(type) || type.kind.endsWith("Interval")) {
      const dt = typeName(type);
      throw illegalArgumentError("_LEGACY_ERROR_TEMP_3238", `A value of type ${dt} cannot be written as XML text.`, {
        v: String(value),
        class: dt,
        dt,
      });
    }
    const format = this.formatters.get(type) ?? this.texts.formatter(type);
    this.formatters.set(type, format);
    return format(value);
  }
}

function entity(character: string): string {
  return ENTITIES[character] ?? `&#x${character.charCodeAt(0).toString(16)};`;
}

function escapedText(text: string): string {
  if (/[^\t\n\r -\uffff]/.test(text)) throw rejectedDocument("XML", "text cannot hold control characters.");
  return text.replace(/[&<\r]|(?<=^|\])>/g, entity);
}
