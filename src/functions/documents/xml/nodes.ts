import type { Malformed } from "../malformed.js";

export type XmlAttribute = readonly [name: string, text: string];

/** Names keep their prefixes, since Spark does not resolve namespaces. */
export interface XmlElement {
  readonly name: string;
  readonly attributes: readonly XmlAttribute[];
  readonly children: XmlNode[];
  /** Set on an element, and on those around it, whose text has a fault that reading can go on after. */
  fault?: Malformed;
}

/** Adjacent text and CDATA make one string. A processing instruction is an empty comment. */
export type XmlNode = XmlElement | string | { readonly comment: string };

export function isElement(node: XmlNode): node is XmlElement {
  return typeof node === "object" && "name" in node;
}

export function isSpace(code: number): boolean {
  return code === 32 || code === 10 || code === 9 || code === 13;
}

export function isBlank(text: string): boolean {
  for (let i = 0; i < text.length; i++) if (!isSpace(text.charCodeAt(i))) return false;
  return true;
}
