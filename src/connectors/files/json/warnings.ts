import type { Options } from "../../../plan/relation-node.js";
import type { FileContext } from "../context.js";
import { charsetSetting, type EncodingWatch, SAVE_AS_UTF8, wideEncoding } from "../encoding-warnings.js";
import { loadCharset } from "../lines/charsets.js";
import { sampleOf, warnOfFile } from "../warnings.js";

interface Reading {
  readonly options: Options;
  readonly encoding: string | undefined;
  readonly isMultiLine: boolean;
  readonly encodingWatch: EncodingWatch;
}

const REWRITE = "Put each value on one line, or all of them in one array";

/** Looks at the start of a file for signs that the options do not describe it. */
export async function warnOfMisreading(path: string, reading: Reading, context: FileContext): Promise<void> {
  const { options, encoding, isMultiLine, encodingWatch } = reading;
  const sample = await sampleOf(path, context);
  if (!isMultiLine && encoding === undefined) encodingWatch.checkStart(path, sample);
  if (encoding === "iso-8859-1") encodingWatch.checkLatin1(path, sample);
  // The advice on an encoding allows for the layout too.
  if (encodingWatch.hasWarned) return;
  const wide = wideEncoding(sample);
  const { spansLines, hasMore } = layoutOf((await loadCharset(encoding ?? wide)).decode(sample));
  if (isMultiLine && hasMore) {
    const fix = spansLines
      ? REWRITE
      : (wide ?? encoding)
        ? `${SAVE_AS_UTF8} and leave out multiLine`
        : "Leave out multiLine";
    warnOfFile(path, "it holds many JSON values, but multiLine reads only the first", fix, context);
  } else if (!isMultiLine && spansLines && options.linesep === undefined) {
    const cause = "its JSON spans several lines, but each line is read as a record";
    warnOfFile(path, cause, hasMore ? REWRITE : "Set multiLine=true", context);
  }
}

/** How to read JSON that starts with these bytes, and is in this encoding. */
export function encodingAdvice(encoding: string, bytes: Buffer, isMultiLine: boolean): string {
  const isWide = encoding.startsWith("UTF-");
  // Without its zeros, wide text has the same brackets, quotes and line breaks.
  const text = bytes.toString("latin1").replaceAll("\0", "");
  const hasMark = /^(\xff\xfe|\xfe\xff)/.test(text);
  const { spansLines, hasMore } = layoutOf(hasMark ? text.slice(2) : text);
  const setting = charsetSetting(encoding);
  // With multiLine, Spark tells a wide encoding by itself.
  if (isWide && !hasMore) return "Set multiLine=true";
  if (isMultiLine) return `Set encoding=${encoding}${setting}`;
  if (spansLines && !hasMore) return `Set encoding=${encoding} and multiLine=true${setting}`;
  // Read by lines, a byte-order mark would spoil the first record.
  if (hasMark || spansLines) return SAVE_AS_UTF8;
  return `Set encoding=${encoding} and lineSep="\\n"${setting}`;
}

/** Whether the object or array that a text starts with takes several lines, and whether another follows it. */
function layoutOf(text: string): { spansLines: boolean; hasMore: boolean } {
  const start = /^[\s\ufeff]*(?=[[{])/.exec(text)?.[0].length;
  if (start === undefined) return { spansLines: false, hasMore: false };
  let [depth, end] = [0, text.length];
  for (const { 0: token, index } of text.matchAll(/"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|[[\]{}]/g)) {
    if (token[0] !== '"') depth += "[{".includes(token) ? 1 : -1;
    if (depth > 0) continue;
    end = index + 1;
    break;
  }
  const value = text.slice(start, end).trimEnd();
  // A line of JSON Lines that is cut short also leaves its value open, but has a new object on the next line.
  const spansLines = /[\r\n]/.test(value) && !/^\{[^\r\n]*[^\s:,[][\r\n]+\{/.test(value);
  return { spansLines, hasMore: /^[\s,]*[[{]/.test(text.slice(end)) };
}
