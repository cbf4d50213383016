import { runtimeError, unclassifiedError } from "../../errors/query-error.js";
import { isNested, mapType, NULL, STRING } from "../../types/data-type.js";
import { isEnabled } from "../../types/settings.js";
import { quoteType } from "../../types/type-names.js";
import { scalar } from "../definition.js";
import { literal } from "../literal.js";
import { optional } from "../parameters.js";

export const raiseError = scalar({
  name: "raise_error",
  doc: "Fails the query with a message.",
  example: ["if(1 < 2, 'fine', raise_error('impossible'))", "fine"],
  params: { message: "any" },
  coerce(args, binder) {
    const { type } = args[0];
    if (isNested(type) || (type.kind === "calendarInterval" && !binder.settings.ansi))
      throw binder.unexpectedType(0, quoteType(STRING));
    if (type.kind === "variant" && !binder.settings.ansi) {
      const types = { srcType: quoteType(mapType(STRING, type)), targetType: quoteType(mapType(STRING, STRING)) };
      throw binder.mismatch("CAST_WITHOUT_SUGGESTION", "A variant can be the message only in ANSI mode.", types);
    }
    return [binder.cast(args[0], STRING)];
  },
  returns: NULL,
  nullable: true,
  display: ([message]) => `raise_error(USER_RAISED_EXCEPTION, map(errorMessage, ${message}))`,
  takes: "nullable",
  folds: "never",
  compile:
    ({ settings }) =>
    (message: string | null) => {
      if (isEnabled(settings, "spark.sql.legacy.raiseErrorWithoutErrorClass"))
        throw unclassifiedError("SparkException", String(message));
      throw runtimeError("USER_RAISED_EXCEPTION", String(message), { errorMessage: String(message) });
    },
});

export const assertTrue = scalar({
  name: "assert_true",
  doc: "NULL if the condition is true; otherwise fails the query.",
  example: ["assert_true(1 < 2)", "NULL"],
  params: { condition: "any", message: optional("any") },
  coerce: (args) => (args.length > 1 ? args : [...args, literal(`'${args[0].display}' is not true!`, STRING)]),
  returns: NULL,
  folds: "replaced",
  rewrite: ([condition, message], binder) =>
    binder.call("if", condition, literal(null, NULL), binder.call("raise_error", message)),
});
