import { invalidDocument } from "../../../functions/documents/malformed.js";
import { wideEncoding } from "../encoding-warnings.js";
import { loadCharset, UTF8 } from "../lines/charsets.js";

/** Enough for an XML declaration. */
const HEAD_BYTES = 256;

/** The file's own byte-order mark or declaration gives its encoding. Spark does not use the option `encoding` here. */
export async function* decoded(source: AsyncIterable<Buffer>): AsyncIterable<string> {
  let head = Buffer.of();
  let decode: ((bytes?: Buffer) => string) | undefined;
  const begin = async () => {
    decode = await decoderFor(head);
    // Spark drops one byte-order mark, and its XML library another.
    return decode(head).replace(/^\ufeff{1,2}/, "");
  };
  for await (const chunk of source) {
    if (!decode) head = Buffer.concat([head, chunk]);
    if (head.length >= HEAD_BYTES) yield decode ? decode(chunk) : await begin();
  }
  if (!decode) yield await begin();
  yield decode?.() ?? "";
}

/** The decoder is given nothing at the end. */
async function decoderFor(head: Buffer): Promise<(bytes?: Buffer) => string> {
  const declared = /^<\?xml\s[^>]*?encoding\s*=\s*["']([\w.:-]+)/.exec(head.toString("latin1", 0, HEAD_BYTES))?.[1];
  const name = wideEncoding(head) ?? declared?.toLowerCase();
  const charset = await loadCharset(name).catch(() => {
    throw invalidDocument("XML file", `it declares an unknown encoding, ${name}.`);
  });
  if (!charset.extendsAscii && !wideEncoding(head))
    throw invalidDocument("XML file", `it declares the encoding ${name}, and is not saved in it.`);
  if (charset !== UTF8) {
    const decoder = charset.decoder();
    return (bytes) => (bytes ? decoder.write(bytes) : (decoder.end() ?? ""));
  }
  const decoder = UTF8.decoder();
  let last = Buffer.of();
  return (bytes) => {
    const text = bytes ? decoder.write(bytes) : (decoder.end() ?? "");
    // U+FFFD stands for bytes that are not UTF-8, unless the file holds that very character.
    const both = text.includes("\ufffd") ? Buffer.concat([last, bytes ?? Buffer.of()]) : undefined;
    if (both && text.split("\ufffd").length > both.toString("latin1").split("\xef\xbf\xbd").length)
      throw invalidDocument("XML file", 'it is not UTF-8. Start it with <?xml version="1.0" encoding="..."?>.');
    last = Buffer.from(bytes?.subarray(-2) ?? []);
    return text;
  };
}
