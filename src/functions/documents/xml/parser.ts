import { unsupported } from "../../../errors/query-error.js";
import type { Options } from "../../../plan/relation-node.js";
import { type DataType, type Field, isFloating, isNested, type MapType } from "../../../types/data-type.js";
import type { Settings } from "../../../types/settings.js";
import { typeName } from "../../../types/type-names.js";
import type { Value } from "../../../types/value.js";
import { Malformed } from "../malformed.js";
import type { Parsed } from "../records.js";
import { TextValues } from "../text-values.js";
import { FieldPlaces } from "./field-places.js";
import { isBlank, isElement, type XmlElement, type XmlNode } from "./nodes.js";
import { parseXmlInteger } from "./numbers.js";
import { XmlNaming } from "./options.js";
import { MalformedField } from "./scanner.js";
import { xmlToVariant } from "./to-variant.js";
import { parseXml } from "./tree.js";

/** An attribute of a record's own element does not fit its type. In a file, Spark fails for it in any mode. */
export class MalformedAttribute extends Malformed {}

/** Reads an element's text, attributes and children into the fields of a struct. */
export class XmlParser {
  private readonly naming: XmlNaming;
  private readonly failsFast: boolean;
  private readonly texts: TextValues;
  private readonly toVariant: (content: XmlElement | string) => Value;
  private readonly parsers = new Map<DataType, (text: string) => Value | undefined>();

  private readonly places: FieldPlaces;
  /** The field that gets the elements which have none of their own. */
  private readonly wildcard: string;

  constructor(options: Options, settings: Settings) {
    this.places = new FieldPlaces(settings.caseSensitive);
    this.wildcard = options.wildcardcolname ?? "xs_any";
    this.naming = new XmlNaming(options);
    this.failsFast = options.mode?.toUpperCase() === "FAILFAST";
    // XML has no second reading of text that does not fit a pattern.
    this.texts = new TextValues({ ...options, enabledatetimeparsingfallback: "false" }, settings);
    this.toVariant = xmlToVariant(this.naming, this.texts, settings.caseSensitive);
  }

  variant(source: XmlElement | string): Parsed {
    try {
      const element = typeof source === "string" ? parseXml(source, "records") : source;
      return element.fault ? { rows: [], fault: element.fault } : { rows: [[this.toVariant(element)]] };
    } catch (fault) {
      if (fault instanceof Malformed) return { rows: [], fault };
      throw fault;
    }
  }

  /** Reading stops at the first value that does not fit, and the fields before it are kept. */
  record(source: XmlElement | string, fields: readonly Field[]): Parsed {
    const row: Value[] = fields.map(() => null);
    try {
      const element = typeof source === "string" ? parseXml(source, "records") : source;
      this.fillAttributes(row, fields, element, MalformedAttribute);
      this.fill(row, fields, element);
      return { rows: [row] };
    } catch (fault) {
      // Whether Spark keeps the fields before it depends on how its XML library stumbles on.
      if (fault instanceof MalformedField && !this.failsFast)
        throw unsupported("keeping part of an XML record that has broken syntax inside a field, such as a bare &");
      if (fault instanceof Malformed) return { rows: [row], fault };
      throw fault;
    }
  }

  private fillAttributes(row: Value[], fields: readonly Field[], element: XmlElement, Fault: typeof Malformed): void {
    if (element.attributes.length === 0) return;
    try {
      for (const [name, text] of this.naming.attributes(element)) {
        const at = this.places.of(fields, name);
        if (at >= 0) put(row, at, fields[at].type, this.attribute(text, itemType(fields[at].type)));
      }
    } catch (fault) {
      // Spark keeps all of the attributes or none.
      row.fill(null);
      throw fault instanceof Malformed ? new Fault(fault.reason) : fault;
    }
  }

  private fill(row: Value[], fields: readonly Field[], element: XmlElement): void {
    const { naming, places } = this;
    for (const child of element.children) {
      if (typeof child === "string") {
        const at = isBlank(child) ? -1 : places.of(fields, naming.valueTag);
        if (at >= 0) put(row, at, fields[at].type, this.scalar(child, itemType(fields[at].type)));
      } else if (isElement(child)) {
        if (child.fault) throw child.fault;
        const own = places.of(fields, naming.fieldName(child.name));
        const at = own >= 0 ? own : places.of(fields, this.wildcard);
        if (at >= 0) put(row, at, fields[at].type, this.value(child, itemType(fields[at].type)));
      }
    }
  }

  private value(element: XmlElement, type: DataType): Value {
    const { children } = element;
    if (type.kind === "variant") return this.toVariant(element);
    if (type.kind === "struct") {
      const row: Value[] = type.fields.map(() => null);
      this.fillAttributes(row, type.fields, element, Malformed);
      this.fill(row, type.fields, element);
      return row;
    }
    const [only] = children;
    if (children.length === 1 && typeof only === "string" && type.kind !== "map") return this.scalar(only, type);
    if (children.every(isComment)) return type.kind === "string" ? this.scalar("", type) : null;
    if (type.kind === "map") return this.map(element, type);
    if (type.kind === "string" || !children.some(isElement)) return this.scalar(markup(children), type);
    throw new Malformed(`${element.name} has elements inside it`);
  }

  private map(element: XmlElement, type: MapType): Value {
    if (type.key.kind !== "string") throw new Malformed("the keys of a map must be strings");
    const first = element.children.find((child) => !isComment(child));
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
    if (type.kind === "string") return text;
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
    if (type.kind === "integer" || type.kind === "long") return (text) => parseXmlInteger(text, type);
    if (type.kind === "boolean") return (text) => (text === "1" || text === "0" ? text === "1" : parse(text));
    // A number that Java cannot parse is read again as far as it goes, with commas between its digits.
    return isFloating(type)
      ? (text) => parse(text) ?? parse(/^[+-]?[\d,]*\.?\d*/.exec(text)?.[0].replaceAll(",", "") ?? "")
      : parse;
  }
}

/** Each element of one name adds an item to an array. */
function itemType(type: DataType): DataType {
  return type.kind === "array" ? type.element : type;
}

function put(row: Value[], at: number, type: DataType, value: Value): void {
  const items = row[at];
  if (type.kind === "array" && Array.isArray(items)) items.push(value);
  else row[at] = type.kind === "array" ? [value] : value;
}

function isComment(node: XmlNode): boolean {
  return typeof node === "object" && "comment" in node;
}

/** Elements that are read as a string come out as tags again, though with nothing escaped. */
function markup(nodes: readonly XmlNode[]): string {
  const written = (node: XmlNode) => {
    if (!isElement(node)) return typeof node === "string" ? node : "";
    const attributes = node.attributes.map(([name, text]) => ` ${name}="${text}"`);
    return `<${node.name}${attributes.join("")}>${markup(node.children)}</${node.name}>`;
  };
  return nodes.map(written).join("");
}
