import { QueryError } from "../../errors/query-error.js";
import {
  arrayType,
  BOOLEAN,
  type DataType,
  DOUBLE,
  FLOAT,
  INTEGER,
  LONG,
  SHORT,
  STRING,
} from "../../types/data-type.js";
import { doubleToInt, doubleToLong } from "../../types/integers.js";
import type { Value } from "../../types/value.js";
import { hasBudget, spend } from "../../types/work.js";
import { literalArgument, scalar } from "../definition.js";
import { constant, uncast } from "../parameters.js";
import { Malformed, rejectedDocument } from "./malformed.js";
import { type DomDocument, type DomNode, type XPath, type XPathResult, xmlLibraries } from "./xml/libraries.js";
import { isElement, type XmlNode } from "./xml/nodes.js";
import { parseXml } from "./xml/tree.js";

function domOf(text: string): DomNode {
  const document = new (xmlLibraries().DOMImplementation)().createDocument(null, "");
  document.appendChild(domNode(parseXml(text, "paths"), document));
  return document;
}

/** Java's paths pass over namespaces. */
const withoutPrefix = (name: string) => name.slice(name.indexOf(":") + 1);

function domNode(node: XmlNode, document: DomDocument): DomNode {
  if (!isElement(node))
    return typeof node === "string" ? document.createTextNode(node) : document.createComment(node.comment);
  const element = document.createElement(node.name);
  element.localName = withoutPrefix(node.name);
  // Java keeps attributes in order of name.
  for (const [name, text] of node.attributes.toSorted(([a], [b]) => (a < b ? -1 : 1))) {
    if (/^xmlns(:|$)/.test(name)) continue;
    element.setAttribute(name, text);
    element.getAttributeNode(name).localName = withoutPrefix(name);
  }
  const isInstruction = (child: XmlNode) => typeof child === "object" && "comment" in child && child.comment === "";
  for (const child of node.children) if (!isInstruction(child)) element.appendChild(domNode(child, document));
  return element;
}

/** A quoted text, or a word as Java reads one: any digits, a letter, and all up to a character that means something. */
const TEXT_OR_WORD = /"[^"]*"|'[^']*'|(\d[\d.]*)?([\p{L}_][^\s"'@()[\]|/*+=,\\^!$<>:]*)/gu;

/** Java takes a number with a suffix, as in `1d`, and names that no document can hold. The library takes neither. */
function inStandardWords(path: string): string {
  return path.replace(TEXT_OR_WORD, (token, digits?: string, letters = "") => {
    if (digits && /^[df]$/i.test(letters)) return digits;
    if (digits) throw rejectedDocument("XPath", `${token} is not a number.`);
    if (/^["']|^[\w.-]+$/.test(token)) return token;
    try {
      xmlLibraries().parseXPath(token);
      return token;
    } catch {
      return "a-name-that-XML-does-not-allow";
    }
  });
}

/** Each `//` or axis may go through all elements again for each that the path has come to. */
function mostWork(text: string, path: string): number {
  return 4 * text.length + text.split("<").length ** (path.match(/\/\/|::|\.\./g)?.length ?? 0);
}

function xpathFunction(
  name: string,
  what: string,
  returns: DataType,
  example: string,
  read: (result: XPathResult) => Value,
) {
  const path = returns.kind === "array" ? "a/b/text()" : "a/b[2]";
  return scalar({
    name,
    doc: `What a constant XPath 1.0 expression finds in an XML text, as ${what}.`,
    example: [`${name}('<a><b>1</b><b>2</b></a>', '${path}')`, example],
    params: { xml: uncast(STRING), path: constant(uncast(STRING)) },
    returns,
    nullable: true,
    foldsNullAt: [],
    unbounded: true,
    compile(call) {
      let compiled: XPath | undefined;
      return (text: string) => {
        const written = String(literalArgument(call, 1));
        if (text === "" || written === "") return null;
        if (hasBudget()) spend(mostWork(text, written));
        try {
          compiled ??= xmlLibraries().parseXPath(inStandardWords(written));
          return read(compiled.evaluate({ node: domOf(text), namespaces: () => "no element is in a namespace" }));
        } catch (error) {
          if (error instanceof Malformed) throw rejectedDocument("XML", error.reason);
          throw error instanceof Error && !(error instanceof QueryError)
            ? rejectedDocument("XPath", `${written}: ${error.message}`)
            : error;
        }
      };
    },
  });
}

export const xpath = xpathFunction("xpath", "the text of each node", arrayType(STRING), "[1, 2]", (result) => {
  if (!result.toArray) throw rejectedDocument("XPath", "it does not select nodes.");
  return result.toArray().map(({ nodeValue }) => nodeValue);
});
export const xpathString = xpathFunction("xpath_string", "a string", STRING, "2", (result) => result.stringValue());
export const xpathBoolean = xpathFunction("xpath_boolean", "a boolean", BOOLEAN, "true", (result) =>
  result.booleanValue(),
);
export const xpathShort = xpathFunction(
  "xpath_short",
  "a SMALLINT",
  SHORT,
  "2",
  (result) => (doubleToInt(result.numberValue()) << 16) >> 16,
);
export const xpathInt = xpathFunction("xpath_int", "an INT", INTEGER, "2", (result) =>
  doubleToInt(result.numberValue()),
);
export const xpathLong = xpathFunction("xpath_long", "a BIGINT", LONG, "2", (result) =>
  doubleToLong(result.numberValue()),
);
export const xpathFloat = xpathFunction("xpath_float", "a FLOAT", FLOAT, "2.0", (result) =>
  Math.fround(result.numberValue()),
);
export const xpathDouble = scalar({
  ...xpathFunction("xpath_double", "a DOUBLE", DOUBLE, "2.0", (result) => result.numberValue()),
  aliases: ["xpath_number"],
});
