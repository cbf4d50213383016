import { unsupported } from "../../../errors/query-error.js";
import type { Options } from "../../../plan/relation-node.js";
import { type DataType, type Field, isFloating, isNested, type MapType } from "../../../types/data-type.js";
import type { Settings } from "../../../types/settings.js";
import { typeName } from "../../../types/type-names.js";
import type { Value } from "../../../types/value.js";
import { Malformed } from "../malformed.js";
import type { Parsed } from "../records.js";
import { TextValues } from "../text-values.js";
import { isBlank, XmlNaming } from "./options.js";
import { xmlToVariant } from "./to-variant.js";
import { isElement, MalformedField, parseXml, type XmlElement, type XmlNode } from "./tree.js";

/** Reads an element's text, attributes and children into the fields of a struct. */
export class XmlParser {
  private readonly naming: XmlNaming;
  private readonly failsFast: boolean;
  private readonly texts: TextValues;
  private readonly toVariant: (content: XmlElement | string) => Value;
  private readonly parsers = new Map<DataType, (text: string) => Value | undefined>();

  constructor(
    options: Options,
    private readonly settings: Settings,
  ) {
    this.naming = new XmlNaming(options);
    this.failsFast = options.mode?.toUpperCase() === "FAILFAST";
    // XML has no second reading of text that does not fit a pattern.
    this.texts = new TextValues({ ...options, enabledatetimeparsingfallback: "false" }, settings);
    this.toVariant = xmlToVariant(this.naming, this.texts, settings.caseSensitive);
  }

  variant(text: string): Parsed {
    try {
      return { rows: [[this.toVariant(parseXml(text, "records"))]] };
    } catch (fault) {
      if (fault instanceof Malformed) return { rows: [], fault };
      throw fault;
    }
  }

  /** Reading stops at the first value that does not fit, and the fields before it are kept. */
  record(text: string, fields: readonly Field[]): Parsed {
    const row: Value[] = fields.map(() => null);
    try {
      this.fill(row, fields, parseXml(text, "records"));
      return { rows: [row] };
    } catch (fault) {
      // Whether Spark keeps the fields before it depends on how its XML library stumbles on.
      if (fault instanceof MalformedField && !this.failsFast)
        throw unsupported("keeping part of an XML record that has broken syntax inside a field, such as a bare &");
      if (fault instanceof Malformed) return { rows: [row], fault };
      throw fault;
    }
  }

  private fill(row: Value[], fields: readonly Field[], element: XmlElement): void {
    const key = (name: string) => (this.settings.caseSensitive ? name : name.toLowerCase());
    const lists = new Map<number, Value[]>();
    const put = (name: string, read: (type: DataType) => Value) => {
      const at = fields.findIndex((member) => key(member.name) === key(name));
      const type = fields[at]?.type;
      if (type?.kind === "array") {
        const items = lists.get(at) ?? [];
        items.push(read(type.element));
        lists.set(at, items);
        row[at] = items;
      } else if (type) row[at] = read(type);
    };
    try {
      for (const [name, text] of this.naming.attributes(element)) put(name, (type) => this.attribute(text, type));
    } catch (fault) {
      // Spark keeps all of the attributes or none.
      row.fill(null);
      throw fault;
    }
    for (const child of element.children) {
      if (isElement(child)) put(this.naming.fieldName(child.name), (type) => this.value(child, type));
      else if (typeof child === "string" && !isBlank(child))
        put(this.naming.valueTag, (type) => this.scalar(child, type));
    }
  }

  private value(element: XmlElement, type: DataType): Value {
    const { children } = element;
    if (type.kind === "variant") return this.toVariant(element);
    if (type.kind === "struct") {
      const row: Value[] = type.fields.map(() => null);
      this.fill(row, type.fields, element);
      return row;
    }
    if (children.length === 0) return type.kind === "string" ? this.scalar("", type) : null;
    if (type.kind === "map") return this.map(element, type);
    if (type.kind === "string" || !children.some(isElement)) return this.scalar(markup(children), type);
    throw new Malformed(`${element.name} has elements inside it`);
  }

  private map(element: XmlElement, type: MapType): Value {
    const [first] = element.children;
    if (typeof first === "string" && !isBlank(first)) throw new Malformed(`${element.name} is text and not a map`);
    const entries = new Map(
      this.naming.attributes(element).map(([name, text]) => [name, this.attribute(text, type.value)]),
    );
    for (const child of element.children) {
      if (isElement(child)) entries.set(this.naming.fieldName(child.name), this.value(child, type.value));
      else if (typeof child === "string" && !isBlank(child))
        entries.set(this.naming.valueTag, this.scalar(child, type.value));
    }
    return { keys: [...entries.keys()], values: [...entries.values()] };
  }

  /** Unlike an empty element, an empty attribute is no NULL. */
  private attribute(text: string, type: DataType): Value {
    const isEmpty = this.naming.trimmed(text) === "" && this.naming.nullValue !== "";
    if (isEmpty && !["string", "variant", "null"].includes(type.kind)) throw new Malformed("an attribute is empty");
    return this.scalar(text, type);
  }

  private scalar(written: string, type: DataType): Value {
    const text = this.naming.trimmed(written);
    if (text === this.naming.nullValue || (text === "" && type.kind !== "string") || type.kind === "null") return null;
    const parse = this.parsers.get(type) ?? this.parser(type);
    this.parsers.set(type, parse);
    const value = parse(text);
    if (value === undefined) throw new Malformed(`"${text}" is not of type ${typeName(type)}`);
    return value;
  }

  private parser(type: DataType): (text: string) => Value | undefined {
    if (type.kind === "variant") return this.toVariant;
    if (isNested(type) || type.kind.endsWith("Interval")) return () => undefined;
    const parse = this.texts.parser(type);
    if (type.kind === "boolean") return (text) => (text === "1" || text === "0" ? text === "1" : parse(text));
    // A number that Java cannot parse is read again as far as it goes, with commas between its digits.
    return isFloating(type)
      ? (text) => parse(text) ?? parse(/^[+-]?[\d,]*\.?\d*/.exec(text)?.[0].replaceAll(",", "") ?? "")
      : parse;
  }
}

/** Elements that are read as a string come out as tags again, though with nothing escaped. */
function markup(nodes: readonly XmlNode[]): string {
  const written = (node: XmlNode) => {
    if (!isElement(node)) return typeof node === "string" ? node : "";
    const attributes = Object.entries(node.attributes).map(([name, text]) => ` ${name}="${text}"`);
    return `<${node.name}${attributes.join("")}>${markup(node.children)}</${node.name}>`;
  };
  return nodes.map(written).join("");
}
