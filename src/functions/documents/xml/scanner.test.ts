import fc from "fast-check";
import { SaxesParser } from "saxes";
import { expect, test } from "vitest";
import { fuzzing } from "../../../../test/support/arbitrary.js";
import { Malformed, unlessMalformed } from "../malformed.js";
import { XmlScanner } from "./scanner.js";
import { parseXml } from "./tree.js";

const DOCUMENT = `<?xml version="1.0"?>\r\n<!-- c --><d k='1'><r a="x&lt;\ty" é:b = '"'>t&amp;&#x1F600;<![CDATA[<]]>\r<e/><?p i?></r >\n<r><r>2</r></r></d>\n`;

const edits = fc.array(
  fc.tuple(fc.noBias(fc.nat(DOCUMENT.length)), fc.nat(2), fc.constantFrom("", ...`<>/&;"'= -]a1\x01`)),
  { maxLength: 2 },
);
const documents = edits.map((all) =>
  all.reduce((text, [at, removed, added]) => text.slice(0, at) + added + text.slice(at + removed), DOCUMENT),
);

const events = (node) =>
  typeof node === "string"
    ? [...node]
    : node.name
      ? [[node.name, ...node.attributes], ...node.children.flatMap(events), "end"]
      : [];

function libraryEvents(text) {
  const [parser, found] = [new SaxesParser(), []];
  let depth = 0;
  parser.on("opentag", ({ name, attributes }) => found.push([name, ...Object.entries(attributes)]) && depth++);
  parser.on("closetag", () => found.push("end") && depth--);
  for (const kind of ["text", "cdata"]) parser.on(kind, (run) => depth > 0 && found.push(...run));
  try {
    parser.write(text).close();
    return found;
  } catch {
    return undefined;
  }
}

test("the scanner and another parser agree on what is XML, and on what it says", () => {
  expect(libraryEvents(DOCUMENT)).toBeDefined();
  // The library takes any version that starts with 1.
  const versioned = documents.filter((text) => text.startsWith('<?xml version="1.0"'));
  fc.assert(
    fc.property(versioned, (text) => {
      expect(unlessMalformed(() => events(parseXml(text, "paths")), undefined)).toEqual(libraryEvents(text));
    }),
    fuzzing(1000),
  );
});

test("where the text is cut into pieces changes nothing", () => {
  const records = (text, size) => {
    const [scanner, found] = [new XmlScanner(true), []];
    const next = () => scanner.next((name) => name === "r");
    try {
      for (let at = 0; at < text.length; at += size) {
        scanner.add(text.slice(at, at + size));
        for (let record = next(); record; record = next()) found.push(record);
      }
    } catch (fault) {
      expect(fault).toBeInstanceOf(Malformed);
      return [...found, "fault"];
    }
    return [...found, scanner.endsBadly];
  };
  expect(records(DOCUMENT, 1)).toHaveLength(3);
  fc.assert(
    fc.property(documents, fc.integer({ min: 1, max: 9 }), (text, size) => {
      expect(records(text, size)).toEqual(records(text, text.length));
    }),
    fuzzing(500),
  );
});
