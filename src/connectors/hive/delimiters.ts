import { unsupported } from "../../errors/query-error.js";
import type { Options } from "../../plan/relation-node.js";

/** The control characters that separate values, from a row's own down to the most deeply nested. */
const BY_LEVEL = [1, 2, 3, 4, 5, 6, 7, 8, 11, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 28, 29];

const UNSUPPORTED_PROPERTIES = [
  "serialization.encoding",
  "serialization.escape.crlf",
  "serialization.last.column.takes.rest",
  "timestamp.formats",
  "hive.lazysimple.extended_boolean_literal",
];

/** Hive takes a number for a character's code, and otherwise only the first character. */
function character(text: string | undefined): string | undefined {
  if (!text) return undefined;
  const code = /^-?\d{1,3}$/.test(text) && Number(text) < 128 ? Number(text) : text.charCodeAt(0);
  if (code < 0 || code > 127) throw unsupported(`the delimiter '${text}' of a Hive table, which is not ASCII`);
  return String.fromCharCode(code);
}

/** What a text table's properties say about its lines. */
export class Delimiters {
  readonly nullText: string;
  private readonly separators: readonly string[];
  private readonly escape: string | undefined;

  constructor(options: Options) {
    const isSet = (name: string) => !/^(false|utf-?8)$/i.test(options[name] ?? "false");
    const property = UNSUPPORTED_PROPERTIES.find(isSet);
    if (property) throw unsupported(`the property ${property} of a Hive table`);
    const given = [
      options["field.delim"] ?? options["serialization.format"],
      options["colelction.delim"],
      options["mapkey.delim"],
    ];
    this.separators = BY_LEVEL.map((code, level) => character(given[level]) ?? String.fromCharCode(code));
    this.escape = character(options["escape.delim"]);
    this.nullText = options["serialization.null.format"] ?? "\\N";
  }

  separator(level: number): string {
    if (level < this.separators.length) return this.separators[level];
    throw unsupported("values nested this deeply in a Hive text table");
  }

  /** The parts keep their escapes, which may protect the separators of deeper levels. */
  split(text: string, level: number): string[] {
    const separator = this.separator(level);
    if (this.escape === undefined || !text.includes(this.escape)) return text.split(separator);
    const parts = [];
    let start = 0;
    for (let i = 0; i < text.length; i++) {
      if (text[i] === this.escape) i++;
      else if (text[i] === separator) {
        parts.push(text.slice(start, i));
        start = i + 1;
      }
    }
    return [...parts, text.slice(start)];
  }

  escaped(text: string): string {
    const mark = this.escape;
    if (mark === undefined) return text;
    return Array.from(text, (each) => (each === mark || this.separators.includes(each) ? mark + each : each)).join("");
  }

  unescaped(text: string): string {
    if (this.escape === undefined || !text.includes(this.escape)) return text;
    let plain = "";
    for (let i = 0; i < text.length; i++) plain += text[i] === this.escape && i + 1 < text.length ? text[++i] : text[i];
    return plain;
  }
}
