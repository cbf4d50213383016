import { parseError, unsupported } from "../../errors/query-error.js";
import type { Command, CommandOfKind, SchemaMode } from "../../plan/command.js";
import type { Properties } from "../../plan/command-parts.js";
import type { Cursor } from "../cursor.js";
import { collationName } from "../data-types.js";
import { objectName } from "../name-references.js";
import { identifier, multipartName } from "../names.js";
import { notAllowed, propertyList } from "../properties.js";
import { query } from "../queries.js";
import { stringLiteral } from "../strings.js";
import { anyOrder, ifNotExists, notInSpark, temporaryName, whenTaken, withText } from "./clauses.js";
import { columnList } from "./columns.js";
import { viewOfFiles } from "./tables.js";

export function createView(cursor: Cursor, scope: CommandOfKind<"createView">["scope"], replace: boolean): Command {
  cursor.expect("VIEW");
  const ignore = ifNotExists(cursor);
  const written = objectName(cursor);
  const isTemporary = scope !== "catalog";
  if (replace && ignore) {
    const detail = "A view takes OR REPLACE or IF NOT EXISTS, not both.";
    throw parseError("CREATE_VIEW_WITH_IF_NOT_EXISTS_AND_REPLACE", detail, { viewName: written.join(".") });
  }
  if (isTemporary && ignore) throw parseError("_LEGACY_ERROR_TEMP_0053", "A temporary view takes no IF NOT EXISTS.");
  const head = {
    scope,
    name: isTemporary ? temporaryName(written, "VIEW") : written,
    ifExists: whenTaken(replace, ignore),
  };
  if (isTemporary && cursor.peek(cursor.at("(") ? cursor.pastGroup() : 0).key === "USING") {
    const columns = cursor.at("(") ? columnList(cursor).columns : undefined;
    cursor.expect("USING");
    const format = multipartName(cursor).join(".");
    return viewOfFiles(head, { columns, format, options: cursor.accept("OPTIONS") ? propertyList(cursor) : {} });
  }
  const columns = cursor.at("(") ? cursor.parenthesizedList(viewColumn) : undefined;
  const given: { comment?: string; collation?: string; properties?: Properties; schemaMode?: SchemaMode } = {};
  anyOrder(cursor, {
    COMMENT: () => (given.comment = stringLiteral(cursor)),
    "WITH SCHEMA": () => (given.schemaMode = schemaMode(cursor)),
    "DEFAULT COLLATION": () => (given.collation = collationName(cursor)),
    TBLPROPERTIES: () => (given.properties = propertyList(cursor)),
  });
  if (cursor.at("PARTITIONED", "ON")) throw notInSpark("CREATE VIEW ... PARTITIONED ON");
  if (cursor.at("WITH", "METRICS")) throw unsupported("metric views");
  cursor.expect("AS");
  const { node, text } = withText(cursor, query);
  if (isTemporary && given.properties) throw notAllowed("A temporary view has no TBLPROPERTIES");
  if (isTemporary && given.schemaMode) {
    throw parseError(
      "UNSUPPORTED_FEATURE.TEMPORARY_VIEW_WITH_SCHEMA_BINDING_MODE",
      "A temporary view takes no WITH SCHEMA.",
    );
  }
  return { kind: "createView", ...head, ...given, columns, query: node, text };
}

function viewColumn(cursor: Cursor) {
  return { name: identifier(cursor), comment: cursor.accept("COMMENT") ? stringLiteral(cursor) : undefined };
}

export function schemaMode(cursor: Cursor): SchemaMode {
  const configKey = "spark.sql.legacy.viewSchemaBindingMode";
  if (!cursor.enabled(configKey, true)) {
    const parameters = { featureName: "VIEW ... WITH SCHEMA ...", configKey, configValue: "true" };
    throw parseError("FEATURE_NOT_ENABLED", `WITH SCHEMA needs ${configKey} to be true.`, parameters);
  }
  return cursor.accept("TYPE", "EVOLUTION")
    ? "TYPE EVOLUTION"
    : cursor.expectAny("BINDING", "COMPENSATION", "EVOLUTION");
}
