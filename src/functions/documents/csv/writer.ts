import type { Options } from "../../../plan/relation-node.js";
import type { DataType, Field } from "../../../types/data-type.js";
import type { Settings } from "../../../types/settings.js";
import type { MapValue, Row, Value } from "../../../types/value.js";
import { flagOption } from "../options.js";
import { TextValues } from "../text-values.js";
import type { Cells } from "./cells.js";
import { csvDialect, OFF, trimEnd, trimStart } from "./dialect.js";

/** Writes a row as a line with no ending. It is empty for a lone NULL, and Spark then writes no line. */
export function csvWriter(fields: readonly Field[], options: Options, settings: Settings): (row: Row) => string {
  const texts = new TextValues(options, settings);
  const formatters = fields.map(({ type }) => cellFormatter(type, texts, options.nullvalue));
  const join = cellJoiner(options);
  return (row) => join(formatters.map((format, i) => (row[i] === null ? null : format(row[i]))));
}

export function cellJoiner(options: Options): (cells: Cells) => string {
  const [quoted, { delimiter }] = [cellQuoter(options), csvDialect(options, "write")];
  return (cells) => cells.map(quoted).join(delimiter);
}

/** A cell as it stands in a line, at this index. */
export function cellQuoter(options: Options): (cell: string | null, index: number) => string {
  const {
    delimiter,
    quote,
    escape: escapeCharacter,
    escapeEscape,
    comment = "#",
    ...dialect
  } = csvDialect(options, "write");
  const quotesAll = flagOption(options, "quoteAll", false);
  const triggers = [
    delimiter,
    "\n",
    "\r",
    ...(options.linesep ?? ""),
    ...(flagOption(options, "escapeQuotes", true) ? [quote] : []),
  ];
  const escaped = (text: string) => {
    const doubled =
      escapeEscape === OFF || escapeCharacter === quote
        ? text
        : text.split(escapeCharacter).join(escapeEscape + escapeCharacter);
    return doubled.split(quote).join(escapeCharacter + quote);
  };
  const written = (cell: string, index: number) => {
    const text = dialect.trimsStart ? trimStart(cell) : cell;
    const isQuoted =
      quotesAll ||
      text[0] === quote ||
      (index === 0 && text !== "" && cell[0] === comment) ||
      triggers.some((trigger) => text.includes(trigger));
    const kept = dialect.trimsEnd ? trimEnd(text) : text;
    return isQuoted ? quote + escaped(kept) + quote : kept;
  };
  // The text for a NULL or an empty string may bring its own quotes.
  const standIn = (text: string, index: number) =>
    text.length > 1 && text[0] === quote && text.endsWith(quote) ? text : written(text, index);
  return (cell, index) => {
    if (cell === null) return standIn(dialect.nullValue, index);
    const isEmpty = cell === "" || ((dialect.trimsStart || dialect.trimsEnd) && trimEnd(cell) === "");
    return isEmpty ? standIn(dialect.emptyValue, index) : written(cell, index);
  };
}

export function cellFormatter(type: DataType, texts: TextValues, nullValue?: string): (value: Value) => string {
  return presentFormatter(type, texts, nullValue) as (value: Value) => string;
}

function presentFormatter(type: DataType, texts: TextValues, nullValue: string | undefined): (value: never) => string {
  // Inside a collection a NULL is left out, space and all, unless there is a text for it.
  const part = (partType: DataType) => {
    const format = cellFormatter(partType, texts, nullValue);
    return (value: Value, isFirst: boolean) =>
      value === null ? (nullValue === undefined ? "" : ` ${nullValue}`) : (isFirst ? "" : " ") + format(value);
  };
  switch (type.kind) {
    case "array": {
      const element = part(type.element);
      return (items: Row) => `[${items.map((item, i) => element(item, i === 0))}]`;
    }
    case "map": {
      const [key, value] = [part(type.key), part(type.value)];
      return ({ keys, values }: MapValue) =>
        `{${keys.map((name, i) => `${key(name, i === 0)} ->${value(values[i], false)}`)}}`;
    }
    case "struct": {
      const members = type.fields.map((member) => part(member.type));
      return (row: Row) => `{${members.map((member, i) => member(row[i], i === 0))}}`;
    }
    default:
      return texts.formatter(type);
  }
}
