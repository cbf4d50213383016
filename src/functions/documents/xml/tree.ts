import { unsupported } from "../../../errors/query-error.js";
import { Malformed } from "../malformed.js";
import { CUT_SHORT } from "./markup.js";
import { isElement, type XmlElement } from "./nodes.js";
import { MalformedField, XmlScanner } from "./scanner.js";

const isAny = () => true;

/** A whole document. Throws `Malformed`. For `records`, what follows the root element is not looked at. */
export function parseXml(text: string, use: "records" | "paths"): XmlElement {
  const scanner = new XmlScanner(false);
  scanner.add(text);
  let root: XmlElement | undefined;
  try {
    root = scanner.next(isAny);
  } catch (fault) {
    throw fault instanceof Malformed && followsFields(fault, scanner, text) ? new MalformedField(fault.reason) : fault;
  }
  if (!root) throw CUT_SHORT;
  if (use === "records") return root;
  if (/<!(ENTITY|ATTLIST)/.test(scanner.declaredType ?? ""))
    throw unsupported("XML that declares entities or attributes");
  scanner.next(isAny);
  if (text.slice(text.length - scanner.waiting).trim() !== "")
    throw new Malformed("something follows its root element");
  return root;
}

function followsFields({ reason }: Malformed, { open: [root, inner] }: XmlScanner, text: string): boolean {
  if (!inner || reason.startsWith("the end tag") || !text.trimEnd().endsWith(`</${root.name}>`)) return false;
  return root.attributes.length > 0 || root.children.some((child) => isElement(child) && child !== inner);
}
