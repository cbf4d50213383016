import type { Call } from "../../plan/expression.js";
import { STRING } from "../../types/data-type.js";
import { literalArgument, type ScalarLowering } from "../definition.js";
import { nativeWhen } from "../native-when.js";
import { type Sql, sql } from "../sql.js";

const LETTER = "(?:[A-Za-z0-9_.!~*'();/:@&=+$,-]|%[0-9A-Fa-f]{2})";
const LABEL_END = "(?:[A-Za-z0-9-]*[A-Za-z0-9])?";
/** A scheme, a host's name and perhaps a port, then only characters that need no escape. */
const PLAIN_URL =
  `[a-z]+://(?:[A-Za-z0-9]${LABEL_END}[.])*[A-Za-z]${LABEL_END}(?::[0-9]{1,5})?` +
  `(?:/${LETTER}*)?(?:[?](?:${LETTER}|[?])*)?(?:#${LETTER}*)?`;

/** In each the first group is the part. Those with a mark are NULL for a URL that lacks it. */
const PARTS = new Map<unknown, { readonly pattern: string; readonly mark?: string }>([
  ["PROTOCOL", { pattern: "^([a-z]+)" }],
  ["HOST", { pattern: "^[a-z]+://([^:/?#]*)" }],
  ["PATH", { pattern: "^[a-z]+://[^/?#]*([^?#]*)" }],
  ["QUERY", { pattern: "^[^?]*[?]([^#]*)", mark: "?" }],
  ["REF", { pattern: "^[^#]*#(.*)", mark: "#" }],
]);

/** For a constant part, and a key that is a plain word. */
export function lowerParseUrl([url]: readonly Sql[], call: Call, native: ScalarLowering): Sql | undefined {
  const [name, key] = [literalArgument(call, 1), literalArgument(call, 2)];
  const part = PARTS.get(name);
  const hasPlainKey = name === "QUERY" && typeof key === "string" && /^[\w-]+$/.test(key);
  if (!part || (call.args.length > 2 && !hasPlainKey)) return undefined;
  const text = (value: string) => native.literal(value, STRING);
  const pattern = text(hasPlainKey ? `^[^?]*[?](?:[^#&]*&)*?${key}=([^&#]*)` : part.pattern);
  const found = sql`regexp_extract(${url}, ${pattern}, 1)`;
  const isPresent = hasPlainKey
    ? sql`regexp_matches(${url}, ${pattern})`
    : part.mark && sql`contains(${url}, ${text(part.mark)})`;
  const result = isPresent ? sql`CASE WHEN ${isPresent} THEN ${found} END` : found;
  return nativeWhen(sql`regexp_full_match(${url}, ${text(PLAIN_URL)})`, result, native);
}
