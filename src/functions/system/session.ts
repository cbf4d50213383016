import { STRING } from "../../types/data-type.js";
import { isEnabled, SPARK_VERSION } from "../../types/settings.js";
import { quoteIfNeeded } from "../../types/type-names.js";
import { type Binder, type ScalarFunction, type Signature, scalar } from "../definition.js";
import { literal } from "../literal.js";

/** Names columns as Spark 3.5 does, for programs that look them up by name. */
const SPARK_3_NAMES = "spark.emberline.spark3ColumnNames";

function sessionFact(
  signature: Pick<Signature, "name" | "aliases" | "doc" | "example" | "display">,
  read: (session: Binder["session"]) => string,
): ScalarFunction {
  return scalar({
    ...signature,
    params: {},
    returns: STRING,
    folds: "late",
    rewrite: (_, { session }) => literal(read(session), STRING),
  });
}

export const currentCatalog = sessionFact(
  {
    name: "current_catalog",
    doc: "The catalog that names are looked up in.",
    example: ["current_catalog()", "spark_catalog"],
  },
  ({ catalog }) => catalog,
);

export const currentSchema = sessionFact(
  {
    name: "current_schema",
    aliases: ["current_database"],
    display: (_, { settings }) => (isEnabled(settings, SPARK_3_NAMES) ? "current_database()" : "current_schema()"),
    doc: "The database that names are looked up in.",
    example: ["current_schema()", "default"],
  },
  ({ database }) => database,
);

export const currentPath = sessionFact(
  {
    name: "current_path",
    doc: "The places where functions are looked up, in order.",
    example: ["current_path()", "system.builtin,system.session,spark_catalog.default"],
  },
  ({ path }) => path.map((place) => place.map(quoteIfNeeded).join(".")).join(","),
);

export const currentUser = sessionFact(
  {
    name: "current_user",
    aliases: ["user", "session_user"],
    doc: "The name of the session's user.",
    example: ["current_user() IS NULL", "false"],
  },
  ({ user }) => user,
);

export const version = sessionFact(
  {
    name: "version",
    doc: "The version of Spark whose answers Emberline gives, then the word `emberline` where Spark has its revision.",
    example: ["version()", `${SPARK_VERSION} emberline`],
  },
  () => `${SPARK_VERSION} emberline`,
);
