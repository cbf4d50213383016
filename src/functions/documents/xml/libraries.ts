import { createRequire } from "node:module";

// The parts of the DOM and XPath libraries in use. Their own declarations would bring in the browser's globals.
export interface DomNode {
  readonly nodeValue: string | null;
  appendChild(child: DomNode): void;
}

interface DomElement extends DomNode {
  localName: string;
  setAttribute(name: string, value: string): void;
  getAttributeNode(name: string): { localName: string };
}

export interface DomDocument extends DomNode {
  createElement(name: string): DomElement;
  createTextNode(text: string): DomNode;
  createComment(text: string): DomNode;
}

export interface XPathResult {
  booleanValue(): boolean;
  numberValue(): number;
  stringValue(): string;
  /** Only a set of nodes has it. */
  toArray?(): DomNode[];
}

export interface XPath {
  evaluate(options: { node: DomNode; namespaces: (prefix: string) => string }): XPathResult;
}

interface Libraries {
  readonly DOMImplementation: new () => { createDocument(namespace: null, name: string): DomDocument };
  parseXPath(path: string): XPath;
}

let loaded: Libraries | undefined;

export function xmlLibraries(): Libraries {
  const libraries: Libraries = loaded ?? createRequire(import.meta.url)("./xml-libraries.cjs");
  loaded = libraries;
  return libraries;
}
