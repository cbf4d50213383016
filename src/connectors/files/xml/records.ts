// The records of an XML file: the elements of one name, at any depth.
import { Malformed } from "../../../functions/documents/malformed.js";
import { badRecordsOption } from "../../../functions/documents/records.js";
import { CUT_SHORT } from "../../../functions/documents/xml/markup.js";
import type { XmlElement } from "../../../functions/documents/xml/nodes.js";
import { XmlNaming } from "../../../functions/documents/xml/options.js";
import { XmlScanner } from "../../../functions/documents/xml/scanner.js";
import type { Options } from "../../../plan/relation-node.js";
import type { FileContext } from "../context.js";
import { fileBytes } from "../lines/bytes.js";
import { warnOfFile } from "../warnings.js";
import { decoded } from "./encodings.js";
import { rowTagOption } from "./options.js";

/** The trees of a few records at a time are dropped while they are young, which costs the collector least. */
const RECORDS_AT_ONCE = 256;

/** A fault in the syntax ends the file, and stands for all that is left of it. */
export type XmlRecord = XmlElement | Malformed;

export async function* fileRecords(
  path: string,
  options: Options,
  context: FileContext,
): AsyncIterable<readonly XmlRecord[]> {
  const [rowTag, naming] = [rowTagOption(options), new XmlNaming(options)];
  const isRow = (name: string) => naming.fieldName(name) === rowTag;
  const scanner = new XmlScanner(true);
  const records: XmlRecord[] = [];
  function* scan(text: string): Generator<XmlRecord[]> {
    scanner.add(text);
    for (let record = scanner.next(isRow); record; record = scanner.next(isRow))
      if (records.push(record) === RECORDS_AT_ONCE) yield records.splice(0);
  }
  try {
    let pending = "";
    for await (const text of decoded(fileBytes(path, context.storage))) {
      pending += text;
      // A record that was cut short is read again from its start, so a long one waits until the text has doubled.
      if (pending.length < scanner.waiting) continue;
      yield* scan(pending);
      pending = "";
    }
    yield* scan(pending);
    if (scanner.endsBadly)
      records.push(scanner.open.length > 0 ? CUT_SHORT : new Malformed("it has text outside its root element"));
  } catch (fault) {
    if (!(fault instanceof Malformed)) throw fault;
    records.push(fault);
  }
  const last = records.at(-1);
  if (last instanceof Malformed && badRecordsOption(options, context.settings).mode !== "FAILFAST")
    warnOfFile(path, `${last.reason}, and no rows are read after that`, "Mend the file's syntax", context);
  yield records;
}
