import { unsupported } from "../../../errors/query-error.js";
import type { Options } from "../../../plan/relation-node.js";
import { booleanOption, invalidOption } from "../options.js";
import { isBlank, isSpace, type XmlElement } from "./nodes.js";

/** How the parts of an element map to the fields of a struct. */
export class XmlNaming {
  readonly attributePrefix: string;
  /** The field for an element's own text. */
  readonly valueTag: string;
  readonly nullValue: string | undefined;
  readonly skipsAttributes: boolean;
  private readonly skipsPrefixes: boolean;
  private readonly trims: boolean;

  constructor(options: Options) {
    if (options.rowvalidationxsdpath !== undefined) throw unsupported("the XML option rowValidationXSDPath");
    this.attributePrefix = options.attributeprefix ?? "_";
    this.valueTag = options.valuetag ?? "_VALUE";
    if (this.valueTag === "" || this.valueTag === this.attributePrefix) {
      throw invalidOption("valueTag", this.valueTag, "a name that differs from attributePrefix");
    }
    this.nullValue = options.nullvalue;
    this.skipsAttributes = booleanOption(options, "excludeAttribute", false);
    this.skipsPrefixes = booleanOption(options, "ignoreNamespace", false);
    this.trims = booleanOption(options, "ignoreSurroundingSpaces", true);
  }

  fieldName(name: string): string {
    return this.skipsPrefixes ? name.slice(name.lastIndexOf(":") + 1) : name;
  }

  attributes({ attributes }: XmlElement): [fieldName: string, text: string][] {
    if (this.skipsAttributes) return [];
    return attributes.map(([name, text]) => [this.attributePrefix + this.fieldName(name), text]);
  }

  /** Visits the attributes, children and own text of an element, by the names of their fields, until one gives false. */
  everyMember(element: XmlElement, visit: (name: string, content: XmlElement | string) => boolean): boolean {
    if (element.attributes.length > 0 && !this.attributes(element).every(([name, text]) => visit(name, text)))
      return false;
    for (const child of element.children) {
      const goesOn =
        typeof child === "string"
          ? isBlank(child) || visit(this.valueTag, child)
          : "comment" in child || visit(this.fieldName(child.name), child);
      if (!goesOn) return false;
    }
    return true;
  }

  trimmed(text: string): string {
    let [start, end] = [0, text.length];
    while (this.trims && start < end && isSpace(text.charCodeAt(start))) start++;
    while (this.trims && start < end && isSpace(text.charCodeAt(end - 1))) end--;
    return text.slice(start, end);
  }
}
