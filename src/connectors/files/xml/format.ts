import { encodingOption, invalidOption } from "../../../functions/documents/options.js";
import { XmlWriter } from "../../../functions/documents/xml/writer.js";
import { containsType, structType } from "../../../types/data-type.js";
import type { Row } from "../../../types/value.js";
import type { Format } from "../format.js";
import { type Charset, loadCharset } from "../lines/charsets.js";
import { lineWriter } from "../lines/writing.js";
import { rowTagOption, withoutBrackets } from "./options.js";
import { XmlReader } from "./reader.js";

const DECLARATION = 'version="1.0" encoding="UTF-8" standalone="yes"';

export const format: Format = {
  name: "XML",
  holds: (type) => !containsType(type, ({ kind }) => kind === "calendarInterval"),
  reader: async (options, context) => new XmlReader(options, context),

  async writer(fields, options, context) {
    const writer = new XmlWriter({ ...options, rowtag: rowTagOption(options) }, context.settings);
    const declaration = withoutBrackets("declaration", options.declaration ?? DECLARATION);
    const [start, end] = rootTags(withoutBrackets("rootTag", options.roottag ?? "ROWS"), writer);
    const charset = await loadCharset(encodingOption(options, context.settings, "XmlOptions"));
    const isVariant =
      options.singlevariantcolumn !== undefined && fields.length === 1 && fields[0].type.kind === "variant";
    const [type, escaped] = [structType(fields), escaper(charset)];
    return lineWriter(
      {
        extension: ".xml",
        charset,
        width: fields.length,
        separator: "",
        around: [declaration === "" ? start : `<?xml ${declaration}?>\n${start}`, `\n${end}`],
        line: (row: Row) => escaped(isVariant ? writer.row(fields[0].type, row[0]) : writer.row(type, row)),
      },
      options,
      context,
    );
  },
};

/** The option may give attributes after the name, as in `books year="2024"`. */
function rootTags(rootTag: string, writer: XmlWriter): [start: string, end: string] {
  const [name, ...pairs] = rootTag.split(" ").filter(Boolean);
  const attributes = pairs.map((pair) => /^([^=]+)=([^=]*)/.exec(pair));
  if (!name || attributes.includes(null))
    throw invalidOption("rootTag", rootTag, 'a name, then any name="value" pairs');
  const written = attributes.map((pair) => pair && writer.attribute(pair[1], pair[2].replace(/^["']|["']$/g, "")));
  return [`<${writer.checkedName(name)}${written.join("")}>`, `</${name}>`];
}

/** A character that the encoding lacks is written as a reference. */
function escaper(charset: Charset): (text: string) => string {
  const isMissing = (character: string) => charset.decode(charset.encode(character)) !== character;
  if (!isMissing("\u{10000}")) return (text) => text;
  return (text) => text.replace(/[^\0-\x7f]/gu, (c) => (isMissing(c) ? `&#x${c.codePointAt(0)?.toString(16)};` : c));
}
