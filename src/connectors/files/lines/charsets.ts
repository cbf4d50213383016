import { StringDecoder } from "node:string_decoder";
import { invalidOption } from "../../../functions/documents/options.js";
import { decodeUtf8, encodeUtf8 } from "../../../types/utf8.js";

/** A character set as Java has it: bytes that mean nothing become U+FFFD, and characters with no bytes `?`. */
export interface Charset {
  /** Whether a byte below 128 is always that ASCII character, so that text can be decoded first and split after. */
  readonly extendsAscii: boolean;
  /** What a file starts with. */
  readonly mark?: Buffer;
  decode(bytes: Buffer): string;
  /** For text that comes in pieces, which may split a character. */
  decoder(): { write(bytes: Buffer): string; end(): string | undefined };
  encode(text: string): Buffer;
}

export const UTF8: Charset = {
  extendsAscii: true,
  decode: (bytes) => bytes.toString(),
  decoder: () => new StringDecoder(),
  encode: (text) => Buffer.from(text),
};

/** Keeps bytes that are not UTF-8, as Spark does wherever it does not decode them. */
export const RAW_UTF8: Charset = { ...UTF8, decode: decodeUtf8, encode: encodeUtf8 };

export async function loadCharset(name: string | undefined): Promise<Charset> {
  if (name === undefined || name === "utf-8" || name === "utf8") return UTF8;
  const { default: iconv } = await import("iconv-lite");
  if (!iconv.encodingExists(name)) throw invalidOption("encoding", name, "the name of a character set");
  const width = /^utf-?(16|32)(le|be)?$/.exec(name);
  // Without a byte-order mark Java takes the high byte to come first, where the library would guess.
  const ordered = (bytes?: Buffer) =>
    width && !width[2] ? name + (bytes?.[0] === 0xff && bytes[1] === 0xfe ? "le" : "be") : name;
  const decoderFor = (start: Buffer) => {
    const decoder = iconv.getDecoder(ordered(start), { stripBOM: !width?.[2] || width[1] === "32" });
    let length = 0;
    return {
      write(bytes: Buffer) {
        length += bytes.length;
        return decoder.write(bytes);
      },
      end: () => (decoder.end() ?? "") + (width?.[1] === "16" && length % 2 === 1 ? "\ufffd" : ""),
    };
  };
  return {
    extendsAscii: !width,
    mark: width?.[1] === "16" && !width[2] ? Buffer.of(0xfe, 0xff) : undefined,
    decode(bytes) {
      const decoder = decoderFor(bytes);
      return decoder.write(bytes) + decoder.end();
    },
    decoder() {
      let decoder: ReturnType<typeof decoderFor> | undefined;
      return {
        write(bytes) {
          decoder ??= decoderFor(bytes);
          return decoder.write(bytes);
        },
        end: () => decoder?.end(),
      };
    },
    encode: (text) => iconv.encode(text, ordered()),
  };
}
