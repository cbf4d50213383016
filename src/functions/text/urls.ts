import { illegalArgumentError } from "../../errors/query-error.js";
import { STRING } from "../../types/data-type.js";
import { decodeUtf8 } from "../../types/utf8.js";
import { eagerIfInterpreted } from "../argument-order.js";
import { scalar } from "../definition.js";
import { exactArgument } from "../implicit-casts.js";
import { optional, uncast } from "../parameters.js";
import { toJavaString } from "./characters.js";
import { nullOnError } from "./failures.js";
import { preparing } from "./operands.js";
import { JavaRegex } from "./regex/java-regex.js";
import { parseUri, type Uri } from "./uri.js";
import { lowerParseUrl } from "./url-lowering.js";

export const urlEncode = scalar({
  name: "url_encode",
  doc: "Escapes a string as an HTML form does.",
  example: ["url_encode('a b/c')", "a+b%2Fc"],
  params: { str: STRING },
  returns: STRING,
  nullable: true,
  folds: "replaced",
  evaluate: (text: string) =>
    encodeURIComponent(toJavaString(text))
      .replace(/[!'()~]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`)
      .replaceAll("%20", "+"),
});

/** Java reads the two characters after `%` as a number, so a sign is allowed where it leaves that positive. */
const ESCAPES = /(?:%(?:[\da-fA-F+][\da-fA-F]|-0))+|[%+]/g;

function decodeUrl(url: string): string {
  return toJavaString(url).replace(ESCAPES, (run) => {
    if (run === "+") return " ";
    if (run === "%") throw illegalArgumentError("CANNOT_DECODE_URL", `${url} has a malformed escape.`, { url });
    return toJavaString(decodeUtf8(Buffer.from(run.replace(/[+-]/g, "0").replaceAll("%", ""), "hex")));
  });
}

export const urlDecode = scalar({
  name: "url_decode",
  doc: "Undoes `url_encode`.",
  example: ["url_decode('a+b%2Fc')", "a b/c"],
  params: { str: STRING },
  returns: STRING,
  nullable: true,
  folds: "replaced",
  evaluate: decodeUrl,
});

export const tryUrlDecode = scalar({
  name: "try_url_decode",
  doc: "As `url_decode`, with NULL for a malformed escape.",
  example: ["try_url_decode('100%')", "NULL"],
  params: { str: STRING },
  returns: STRING,
  nullable: true,
  folds: "replaced",
  evaluate: nullOnError(decodeUrl),
});

const PART_READERS = new Map<string, (uri: Uri) => string | undefined>([
  ["PROTOCOL", (uri) => uri.scheme],
  ["AUTHORITY", (uri) => uri.authority],
  ["USERINFO", (uri) => uri.userInfo],
  ["HOST", (uri) => uri.host],
  ["PATH", (uri) => uri.path],
  ["QUERY", (uri) => uri.query],
  ["FILE", ({ path, query }) => (query === undefined ? path : `${path}?${query}`)],
  ["REF", (uri) => uri.fragment],
]);

function partReader(failOnMalformed: boolean) {
  // Spark reads the key as part of a regular expression.
  const regexFor = preparing((key) => new JavaRegex(`(&|^)${key}=([^&]*)`));
  return (url: string, part: string, key?: string): string | null => {
    if (key !== undefined && part !== "QUERY") return null;
    const uri = parseUri(toJavaString(url));
    if (!uri && failOnMalformed) {
      const detail = `${url} is not a URL. To get NULL instead, use try_parse_url.`;
      throw illegalArgumentError("INVALID_URL", detail, { url });
    }
    const text = uri && PART_READERS.get(part)?.(uri);
    if (text === undefined || key === undefined) return text ?? null;
    const regex = regexFor(key);
    const match = regex.find(text);
    return (match && regex.groupOf(match, 2)) ?? null;
  };
}

const params = { url: uncast(STRING), partToExtract: uncast(STRING), key: optional(uncast(STRING)) };

export const parseUrl = scalar({
  name: "parse_url",
  doc: "The PROTOCOL, AUTHORITY, USERINFO, HOST, PATH, QUERY, FILE or REF of a URL, or one key of its QUERY.",
  example: ["parse_url('https://example.com/?q=1', 'QUERY', 'q')", "1"],
  params,
  returns: STRING,
  nullable: true,
  order: eagerIfInterpreted,
  folds: "replaced",
  unbounded: true,
  compile: ({ settings }) => partReader(settings.ansi),
  lower: lowerParseUrl,
});

export const tryParseUrl = scalar({
  name: "try_parse_url",
  doc: "As `parse_url`, with NULL for a malformed URL.",
  example: ["try_parse_url('a b', 'HOST')", "NULL"],
  params: { url: "any", partToExtract: "any", key: optional("any") },
  // Unlike in `parse_url`, an argument of no type keeps its name.
  coerce: (args, binder) => args.map(({ display }, i) => ({ ...exactArgument(args, i, STRING, binder), display })),
  returns: STRING,
  nullable: true,
  order: eagerIfInterpreted,
  folds: "replaced",
  unbounded: true,
  compile: () => partReader(false),
  lower: lowerParseUrl,
});
