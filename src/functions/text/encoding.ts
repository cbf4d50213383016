import { illegalArgumentError } from "../../errors/query-error.js";
import type { Expression } from "../../plan/expression.js";
import { fromByteForm, toByteForm } from "../../types/byte-form.js";
import { BINARY, BOOLEAN, STRING } from "../../types/data-type.js";
import { encodeUtf8, isValidUtf8, madeValid } from "../../types/utf8.js";
import { eagerIfInterpreted } from "../argument-order.js";
import { wrongArgumentCount } from "../arguments.js";
import { INHERITS } from "../collation/uses.js";
import { type Binder, scalar } from "../definition.js";
import { castArgument } from "../implicit-casts.js";
import { literal } from "../literal.js";
import { repeated } from "../parameters.js";
import { toHex } from "./binary-text.js";
import { decodeText, encodeText } from "./charsets.js";

export const encode = scalar({
  name: "encode",
  doc: "A string's bytes in US-ASCII, ISO-8859-1, UTF-8, UTF-16, UTF-16BE, UTF-16LE or UTF-32.",
  example: ["hex(encode('é', 'UTF-16BE'))", "00E9"],
  params: { str: STRING, charset: STRING },
  returns: BINARY,
  nullable: true,
  order: eagerIfInterpreted,
  folds: "replaced",
  compile:
    ({ settings }) =>
    (text: string, charset: string) =>
      encodeText(text, charset, settings),
});

function lookUp([subject, ...cases]: readonly Expression[], binder: Binder): Expression {
  const branches = cases.map((item, i) =>
    i % 2 === 0 && i + 1 < cases.length ? binder.call("<=>", subject, item) : item,
  );
  return binder.call("when", ...branches, ...(cases.length % 2 ? [] : [literal(null, STRING)]));
}

export const decode = scalar({
  name: "decode",
  doc: "Reads a binary in a character set. `decode(x, search, result, …, default)` gives the result for the search equal to x.",
  example: ["decode(X'00E9', 'UTF-16BE')", "é"],
  params: { args: repeated("any") },
  coerce(args, binder) {
    if (args.length < 2) throw wrongArgumentCount("decode", "2", args.length);
    return args.length > 2 ? args : [castArgument(args, 0, BINARY, binder), castArgument(args, 1, STRING, binder)];
  },
  returns: STRING,
  nullable: true,
  folds: "replaced",
  order: eagerIfInterpreted,
  rewrite: (args, binder) => (args.length > 2 ? lookUp(args, binder) : undefined),
  compile:
    ({ settings }) =>
    (bytes: Uint8Array, charset: string) =>
      decodeText(bytes, charset, settings),
});

const validation = { params: { str: STRING }, returns: STRING, nullable: true };

export const isValid = scalar({
  ...validation,
  name: "is_valid_utf8",
  doc: "Whether a string's bytes are valid UTF-8.",
  example: ["is_valid_utf8(X'80')", "false"],
  returns: BOOLEAN,
  folds: "replaced",
  evaluate: isValidUtf8,
});

export const makeValid = scalar({
  ...validation,
  name: "make_valid_utf8",
  doc: "Puts U+FFFD for each sequence that is not valid UTF-8.",
  example: ["hex(make_valid_utf8(X'80'))", "EFBFBD"],
  folds: "replaced",
  evaluate: madeValid,
  collation: INHERITS,
});

export const validate = scalar({
  ...validation,
  name: "validate_utf8",
  doc: "The string if it is valid UTF-8; otherwise an error.",
  example: ["validate_utf8('é')", "é"],
  folds: "replaced",
  evaluate(text: string) {
    if (isValidUtf8(text)) return text;
    const str = toHex(encodeUtf8(text)).replace(/../g, "\\x$&");
    throw illegalArgumentError("INVALID_UTF8_STRING", `The bytes ${str} are not valid UTF-8.`, { str });
  },
  collation: INHERITS,
});

export const tryValidate = scalar({
  ...validation,
  name: "try_validate_utf8",
  doc: "The string if it is valid UTF-8; otherwise NULL.",
  example: ["try_validate_utf8(X'80')", "NULL"],
  folds: "replaced",
  evaluate: (text: string) => (isValidUtf8(text) ? text : null),
  collation: INHERITS,
});

const conversion = {
  visibility: "private",
  params: { value: "any" },
  returns: ([value]: readonly Expression[]) => value.type,
} as const;

export const byteForm = scalar({
  ...conversion,
  name: "to_byte_form",
  doc: "The value with a character for each byte of its strings.",
  compile: ({ type }) => toByteForm(type),
});

export const realForm = scalar({
  ...conversion,
  name: "from_byte_form",
  doc: "Undoes `to_byte_form`.",
  compile: ({ type }) => fromByteForm(type),
});
