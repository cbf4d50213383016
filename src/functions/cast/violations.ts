import { QueryError } from "../../errors/query-error.js";
import { NULL, STRING } from "../../types/data-type.js";
import { literalArgument, scalar } from "../definition.js";
import { constant } from "../parameters.js";

/** Stands for the row's values in the texts of a `violation`. It is a private-use character, which no statement has. */
export const PLACEHOLDER = "\uf8ff";

export const violation = scalar({
  name: "violation",
  visibility: "private",
  doc: "Fails with the error that a table's constraint raises, given as JSON, for a row that has these values.",
  params: { error: constant(STRING), values: STRING },
  returns: NULL,
  nullable: true,
  takes: "nullable",
  folds: "never",
  compile: (call) => (_: string, values: string | null) => {
    const filled = (_: string, part: unknown) =>
      typeof part === "string" ? part.split(PLACEHOLDER).join(values ?? "") : part;
    const {
      exceptionClass = "JavaException",
      condition,
      detail,
      parameters,
    } = JSON.parse(String(literalArgument(call, 0)), filled);
    throw new QueryError(exceptionClass, condition, detail, parameters);
  },
});
