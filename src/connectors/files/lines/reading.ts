import { isUtf8 } from "node:buffer";
import { invalidOption } from "../../../functions/documents/options.js";
import type { Options } from "../../../plan/relation-node.js";
import type { Lines } from "../format.js";
import type { Charset } from "./charsets.js";

export function lineSeparatorOption({ linesep }: Options): string | undefined {
  if (linesep === "") throw invalidOption("lineSep", linesep, "at least one character");
  return linesep;
}

const UTF8_MARK = Buffer.of(0xef, 0xbb, 0xbf);

export function withoutUtf8Mark(bytes: Buffer): Buffer {
  return bytes.subarray(UTF8_MARK.equals(bytes.subarray(0, 3)) ? 3 : 0);
}

/**
 * A file's lines, many at a time. They end with the separator, or by default with LF, CRLF or CR. As in Hadoop the
 * split is made in the bytes, whatever the character set, and only UTF-8's byte-order mark is dropped.
 * `onNotUtf8` is told of bytes that are not UTF-8.
 */
export async function* fileLines(
  source: AsyncIterable<Buffer>,
  charset: Charset,
  separator: string | undefined,
  onNotUtf8?: (bytes: Buffer) => void,
): Lines {
  const ending =
    separator === undefined ? undefined : Buffer.concat([charset.mark ?? Buffer.of(), charset.encode(separator)]);
  const split = (bytes: Buffer): string[] => {
    if (onNotUtf8 && !isUtf8(bytes)) onNotUtf8(bytes);
    const text = charset.extendsAscii ? charset.decode(bytes) : bytes.toString("latin1");
    const mark = charset.extendsAscii ? separator : ending?.toString("latin1");
    const lines = text.split(mark ?? (text.includes("\r") ? /\r\n?|\n/ : "\n"));
    if (lines.at(-1) === "") lines.pop();
    return charset.extendsAscii ? lines : lines.map((line) => charset.decode(Buffer.from(line, "latin1")));
  };
  let pending: Buffer[] | undefined;
  for await (const chunk of source) {
    const bytes = pending ? chunk : withoutUtf8Mark(chunk);
    pending ??= [];
    pending.push(bytes);
    if (!ending && wholeLinesLength(bytes, undefined) === 0) continue;
    const joined = Buffer.concat(pending);
    const length = wholeLinesLength(joined, ending);
    pending = [joined.subarray(length)];
    yield split(joined.subarray(0, length));
  }
  yield split(Buffer.concat(pending ?? []));
}

function wholeLinesLength(bytes: Buffer, ending: Buffer | undefined): number {
  // A CR at the very end may be half of a CRLF.
  if (!ending) return 1 + Math.max(bytes.lastIndexOf(10), bytes.subarray(0, -1).lastIndexOf(13));
  // Searching from the start keeps a separator that can overlap itself in step.
  let length = 0;
  for (let at = bytes.indexOf(ending); at >= 0; at = bytes.indexOf(ending, length)) length = at + ending.length;
  return length;
}
