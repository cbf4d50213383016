import type { Options } from "../../../plan/relation-node.js";
import * as types from "../../../types/data-type.js";
import { parseJavaDouble } from "../../../types/float-text.js";
import type { Settings } from "../../../types/settings.js";
import { finishInferred, mergeInferred, sortedStruct } from "../inferred-types.js";
import { Malformed } from "../malformed.js";
import { exactType } from "../numbers.js";
import { booleanOption } from "../options.js";
import { type BadRecords, badRecordsOption, malformedRecord } from "../records.js";
import { TextValues } from "../text-values.js";
import { FieldPlaces } from "./field-places.js";
import { isBlank, isElement, type XmlElement } from "./nodes.js";
import { parseXmlInteger } from "./numbers.js";
import { XmlNaming } from "./options.js";
import { parseXml } from "./tree.js";

const SHORT_INTEGER = /^[+-]?\d{1,18}$/;
const PLAIN_NUMBER = /^-?\d+(\.\d+)?$/;

export function inferXmlSchema(text: string, options: Options, settings: Settings): types.DataType {
  // Here Spark takes DROPMALFORMED for the default.
  const mode = options.mode?.toUpperCase() === "FAILFAST" ? "FAILFAST" : undefined;
  const inference = new XmlInference({ ...options, mode }, settings);
  inference.addText(text);
  return types.structType(inference.fields);
}

/** The schema that suits all the records that it is given. */
export class XmlInference {
  private readonly naming: XmlNaming;
  private readonly texts: TextValues;
  private readonly places: FieldPlaces;
  private readonly badRecords: BadRecords;
  private readonly infers: { readonly types: boolean; readonly decimals: boolean; readonly dates: boolean };
  private known: types.DataType = types.structType([]);

  constructor(options: Options, settings: Settings) {
    this.naming = new XmlNaming(options);
    this.texts = new TextValues(options, settings);
    this.places = new FieldPlaces(settings.caseSensitive);
    this.badRecords = badRecordsOption(options, settings);
    this.infers = {
      types: booleanOption(options, "inferSchema", true),
      decimals: booleanOption(options, "prefersDecimal", false),
      dates: booleanOption(options, "preferDate", true),
    };
  }

  get fields(): readonly types.Field[] {
    const type = finishInferred(this.known, types.STRING);
    return type?.kind === "struct" ? type.fields : [];
  }

  add(record: XmlElement): void {
    if (!this.covers(this.known, record)) this.known = this.merge(this.known, this.struct(record));
  }

  /** Adds the records that another inference was given. */
  addAll(other: XmlInference): void {
    this.known = this.merge(this.known, other.known);
  }

  addText(text: string): void {
    try {
      this.add(parseXml(text, "records"));
    } catch (fault) {
      if (!(fault instanceof Malformed)) throw fault;
      this.addBadRecord(text, fault);
    }
  }

  addBadRecord(text: string, { reason }: Malformed): void {
    const { mode, column } = this.badRecords;
    if (mode === "FAILFAST") throw malformedRecord(text, reason);
    if (mode === "PERMISSIVE")
      this.known = this.merge(this.known, types.structType([types.field(column, types.STRING)]));
  }

  /** Whether an element would leave a struct as it is. Most do, and this tells it without building their types. */
  private covers(type: types.DataType, element: XmlElement): boolean {
    if (type.kind !== "struct") return false;
    const seen: boolean[] = [];
    return this.naming.everyMember(element, (name, content) => {
      const at = this.places.of(type.fields, name);
      const known = type.fields[at]?.type;
      if (at < 0 || (seen[at] && known.kind !== "array")) return false;
      seen[at] = true;
      const item = known.kind === "array" ? known.element : known;
      if (typeof content === "string") return this.coversText(item, content);
      const text = this.plainText(content);
      return text === undefined ? this.covers(item, content) : this.coversText(item, text);
    });
  }

  private coversText(type: types.DataType, text: string): boolean {
    if (type.kind === "string" || (type.kind === "double" && PLAIN_NUMBER.test(text))) return true;
    const own = this.scalar(text);
    return own === type || this.merge(type, own) === type;
  }

  /** A name that is used twice makes an array. */
  private struct(element: XmlElement): types.DataType {
    const fields = new Map<string, types.Field>();
    this.naming.everyMember(element, (name, content) => {
      const [key, type] = [this.places.key(name), this.typeOf(content)];
      const earlier = fields.get(key);
      const merged = earlier && types.field(earlier.name, this.merge(earlier.type, types.arrayType(type)));
      fields.set(key, merged ?? types.field(name, type));
      return true;
    });
    return sortedStruct([...fields.values()]);
  }

  private typeOf(content: XmlElement | string): types.DataType {
    if (typeof content === "string") return this.scalar(content);
    const text = this.plainText(content);
    return text === undefined ? this.struct(content) : this.scalar(text);
  }

  /** The text of an element that has nothing else. Text on both sides of a comment counts as two values. */
  private plainText({ attributes, children }: XmlElement): string | undefined {
    if (attributes.length > 0 && !this.naming.skipsAttributes) return undefined;
    const [only] = children;
    if (children.length === 1 && typeof only === "string") return isBlank(only) ? "" : only;
    if (children.some(isElement)) return undefined;
    const runs = children.filter((child) => typeof child === "string").filter((run) => !isBlank(run));
    return runs.length > 1 ? undefined : runs.join("");
  }

  private merge(a: types.DataType, b: types.DataType): types.DataType {
    return mergeInferred(a, this.speltAs(a, b), (first, second) => {
      const [wider, other] = [first, second].sort((x, y) => rank(y) - rank(x));
      if (wider.kind === "array")
        return types.arrayType(wider === first ? this.merge(wider.element, other) : this.merge(other, wider.element));
      if (wider.kind === "struct" && wider.fields.some(({ name }) => name === this.naming.valueTag))
        return this.merge(wider, types.structType([types.field(this.naming.valueTag, other)]));
      return types.isTimestamp(wider) && other.kind === "date" ? wider : types.STRING;
    });
  }

  /** A type whose fields have the names that `model` has for them, which may differ in case. */
  private speltAs(model: types.DataType, type: types.DataType): types.DataType {
    if (model.kind === "array" && type.kind === "array")
      return types.arrayType(this.speltAs(model.element, type.element));
    if (model.kind !== "struct" || type.kind !== "struct") return type;
    return sortedStruct(
      type.fields.map((member) => {
        const own = model.fields[this.places.of(model.fields, member.name)];
        return own ? types.field(own.name, this.speltAs(own.type, member.type)) : member;
      }),
    );
  }

  private scalar(written: string): types.DataType {
    const text = this.naming.trimmed(written);
    if (text === "") return types.NULL;
    if (!this.infers.types) return types.STRING;
    if (SHORT_INTEGER.test(text) || parseXmlInteger(text, types.LONG) !== undefined) return types.LONG;
    const decimal = this.infers.decimals ? exactType(this.texts.exactNumber(text)) : undefined;
    if (decimal) return decimal;
    if (/[\d.]$/.test(text) && parseJavaDouble(text) !== undefined) return types.DOUBLE;
    if (/^(true|false)$/i.test(text)) return types.BOOLEAN;
    if (this.infers.dates && this.texts.isDate(text)) return types.DATE;
    return this.texts.timestampTypeOf(text) ?? types.STRING;
  }
}

function rank({ kind }: types.DataType): number {
  return ["timestampNtz", "timestamp", "struct", "array"].indexOf(kind);
}
