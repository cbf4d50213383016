import { BOOLEAN, INTEGER, STRING } from "../../types/data-type.js";
import { asBuffer, encodeUtf8, isValidUtf8 } from "../../types/utf8.js";
import { eagerIfInterpreted } from "../argument-order.js";
import type { Match } from "../collation/search.js";
import { occurs, position, splitting, translation } from "../collation/strings.js";
import { searches, UNIFIES } from "../collation/uses.js";
import { type Lazy, literalArgument, scalar } from "../definition.js";
import { mayFail } from "../operators/fallibility.js";
import { withDefault } from "../parameters.js";
import { type Sql, sql } from "../sql.js";
import { characterCount, joinText, sliceCharacters, toJavaString } from "./characters.js";
import { allBinaryOrAllText, isBinary, preparing } from "./operands.js";

interface Containment {
  readonly name: string;
  readonly doc: string;
  readonly example: readonly [string, string];
  readonly engineName: Sql;
  /** Where a match must stand. */
  isAt(match: Match, text: string): boolean;
  inText(text: string, part: string): boolean;
  inBytes(bytes: Buffer, part: Buffer): boolean;
}

function containment({ engineName, isAt, inText, inBytes, ...description }: Containment) {
  return scalar({
    ...description,
    params: { left: "any", right: "any" },
    coerce: allBinaryOrAllText,
    collation: searches(occurs(isAt)),
    returns: BOOLEAN,
    nullable: (args) => args.some((arg) => arg.nullable || isBinary(arg)),
    canFail: false,
    order: (call) => (isBinary(call.args[0]) ? eagerIfInterpreted(call) : {}),
    compile: ({ args }) =>
      isBinary(args[0])
        ? (bytes: Uint8Array, part: Uint8Array) => inBytes(asBuffer(bytes), asBuffer(part))
        : (text: string, part: string) =>
            isValidUtf8(part) ? inText(text, part) : inBytes(encodeUtf8(text), encodeUtf8(part)),
    lower: (args, call) => (isBinary(call.args[0]) ? undefined : sql`${engineName}(${args})`),
  });
}

export const contains = containment({
  name: "contains",
  doc: "Whether the second string or binary occurs in the first.",
  example: ["contains('Emberline', 'berl')", "true"],
  engineName: sql`contains`,
  isAt: () => true,
  inText: (text, part) => text.includes(part),
  inBytes: (bytes, part) => bytes.includes(part),
});

export const startsWith = containment({
  name: "startswith",
  doc: "Whether the first string or binary begins with the second.",
  example: ["startswith('Emberline', 'Ember')", "true"],
  engineName: sql`starts_with`,
  isAt: ([start]) => start === 0,
  inText: (text, part) => text.startsWith(part),
  inBytes: (bytes, part) => part.equals(bytes.subarray(0, part.length)),
});

export const endsWith = containment({
  name: "endswith",
  doc: "Whether the first string or binary ends with the second.",
  example: ["endswith('Emberline', 'Ember')", "false"],
  engineName: sql`ends_with`,
  isAt: ([, end], text) => end === text.length,
  inText: (text, part) => text.endsWith(part),
  inBytes: (bytes, part) => part.equals(bytes.subarray(Math.max(bytes.length - part.length, 0))),
});

function positionOf(text: string, part: string, from = 1): number {
  if (part === "") return 1;
  const rest = from === 1 ? text : sliceCharacters(text, from - 1);
  const at = rest.indexOf(part);
  return at < 0 ? 0 : from + characterCount(rest.slice(0, at));
}

export const instr = scalar({
  name: "instr",
  doc: "Where a substring first occurs, counted from 1; 0 if it does not.",
  example: ["instr('Emberline', 'line')", "6"],
  params: { str: STRING, substr: STRING },
  collation: searches(position),
  returns: INTEGER,
  evaluate: positionOf,
  lower: ([text, part]) => sql`CAST(instr(${text}, ${part}) AS INTEGER)`,
});

function locating(find: typeof positionOf) {
  return (substr: Lazy<string>, str: Lazy<string>, pos: Lazy<number>) => {
    const from = pos();
    if (from === null) return 0;
    const part = substr();
    const text = part === null ? null : str();
    if (part === null || text === null) return null;
    return from < 1 ? 0 : find(text, part, from);
  };
}

export const locate = scalar({
  name: "locate",
  aliases: ["position"],
  doc: "Where a substring first occurs from a position on, counted from 1; 0 if it does not.",
  example: ["locate('e', 'Emberline', 5)", "9"],
  params: { substr: STRING, str: STRING, pos: withDefault(INTEGER, 1, INTEGER) },
  collation: searches((collation) => locating(position(collation))),
  returns: INTEGER,
  nullable: ([part, text]) => part.nullable || text.nullable,
  takes: "lazy",
  evaluate: locating(positionOf),
  lower: ([part, text], call) =>
    literalArgument(call, 2) === 1 && !call.args.some(mayFail)
      ? sql`CAST(instr(${text}, ${part}) AS INTEGER)`
      : undefined,
});

export const findInSet = scalar({
  name: "find_in_set",
  doc: "The place of a string in a comma-separated list, counted from 1; 0 if it is not there.",
  example: ["find_in_set('b', 'a,b,c')", "2"],
  params: { str: STRING, list: STRING },
  collation: {
    ...UNIFIES,
    evaluate:
      ({ compare }) =>
      (item: string, list: string) =>
        list.split(",").findIndex((member) => compare(member, item) === 0) + 1,
  },
  returns: INTEGER,
  evaluate: (item: string, list: string) => list.split(",").indexOf(item) + 1,
  lower: ([item, list]) =>
    sql`(CASE WHEN ${item} IS NOT NULL AND ${list} IS NOT NULL
      THEN coalesce(list_position(string_split(${list}, ','), ${item}), 0) END)`,
});

export const replace = scalar({
  name: "replace",
  doc: "Replaces or removes every occurrence of a substring.",
  example: ["replace('a-b-c', '-', '+')", "a+b+c"],
  params: { str: STRING, search: STRING, replace: withDefault(STRING, "", STRING) },
  collation: searches((collation) => {
    const split = splitting(collation);
    return (text: string, search: string, replacement: string) => joinText(split(text, search), replacement);
  }),
  returns: STRING,
  evaluate: (text: string, search: string, replacement: string) =>
    search === "" ? text : joinText(text.split(search), replacement),
  lower: (args) => sql`replace(${args})`,
});

export const translate = scalar({
  name: "translate",
  doc: "Replaces each character of `from` by the one at its place in `to`, or removes it if there is none.",
  example: ["translate('a-b_c', '-_', '+')", "a+bc"],
  params: { input: STRING, from: STRING, to: STRING },
  collation: searches(translation),
  returns: STRING,
  compile() {
    const tableFor = preparing((from) => preparing((to) => translationTable(from, to)));
    return (text: string, from: string, to: string) => {
      const table = tableFor(from)(to);
      return [...toJavaString(text)].reduce((result, character) => result + (table.get(character) ?? character), "");
    };
  },
  lower(args, call) {
    const targets = literalArgument(call, 2);
    return typeof targets === "string" && !targets.includes("\0") ? sql`translate(${args})` : undefined;
  },
});

/** The first mention of a character counts. Spark marks removal with NUL, so translating to NUL removes too. */
function translationTable(from: string, to: string): Map<string, string> {
  const targets = [...toJavaString(to)].map((target) => (target === "\0" ? "" : target));
  return new Map([...toJavaString(from)].map((source, i) => [source, targets[i] ?? ""] as const).reverse());
}
