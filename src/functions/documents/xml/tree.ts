import { limitExceeded, unsupported } from "../../../errors/query-error.js";
import { Malformed } from "../malformed.js";
import { xmlLibraries } from "./libraries.js";

/** Names keep their prefixes, since Spark does not resolve namespaces. */
export interface XmlElement {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string>>;
  readonly children: XmlNode[];
}

/** Adjacent text and CDATA make one string. */
export type XmlNode = XmlElement | string | { readonly comment: string };

/** A fault in the syntax inside one of the root's children, with others before it. */
export class MalformedField extends Malformed {}

const MAX_DEPTH = 1000;

export function isElement(node: XmlNode): node is XmlElement {
  return typeof node === "object" && "name" in node;
}

/** Throws `Malformed`. For `records`, comments are dropped and what follows the root element is not looked at. */
export function parseXml(text: string, use: "records" | "paths"): XmlElement {
  const parser = new (xmlLibraries().SaxesParser)({ xmlns: false });
  const open: XmlElement[] = [];
  let root: XmlElement | undefined;
  const addText = (run: string) => {
    const children = open.at(-1)?.children ?? [];
    const last = children.at(-1);
    if (typeof last === "string") children[children.length - 1] = last + run;
    else children.push(run);
  };
  parser.on("opentag", ({ name, attributes }) => {
    const element = { name, attributes, children: [] };
    open.at(-1)?.children.push(element);
    if (open.push(element) > MAX_DEPTH) throw limitExceeded("The depth of an XML document", MAX_DEPTH);
  });
  parser.on("closetag", () => {
    const element = open.pop();
    if (open.length > 0 || !element) return;
    // An end tag of the wrong name closes elements too, before it is reported.
    const tag = text.slice(text.lastIndexOf("<", parser.position - 1), parser.position);
    if (!tag.startsWith("</") || tag.slice(2, -1).trim() === element.name) root ??= element;
  });
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("comment", (comment) => use === "paths" && open.at(-1)?.children.push({ comment }));
  parser.on("doctype", (declaration) => {
    if (use === "paths" && /<!(ENTITY|ATTLIST)/.test(declaration))
      throw unsupported("XML that declares entities or attributes");
  });
  parser.on("error", ({ message }) => {
    if (root && use === "records") return;
    const [outermost, inner] = open;
    const isContained = inner && !message.includes("close tag") && text.trimEnd().endsWith(`</${outermost.name}>`);
    const followsFields =
      isContained &&
      (outermost.children.some((child) => isElement(child) && child !== inner) ||
        Object.keys(outermost.attributes).length > 0);
    throw followsFields ? new MalformedField(message) : new Malformed(message);
  });
  parser.write(text).close();
  if (!root) throw new Malformed("it has no root element");
  return root;
}
