import { analysisError, parseError, unsupported } from "../../errors/query-error.js";
import type { Command, FunctionDefinition } from "../../plan/command.js";
import type { ColumnDefinition } from "../../plan/command-parts.js";
import { inCollation, withDefaultCollation } from "../../types/collation/collated-types.js";
import type { Cursor } from "../cursor.js";
import { collationName, dataType } from "../data-types.js";
import { expression } from "../expressions.js";
import { objectName } from "../name-references.js";
import { identifier } from "../names.js";
import { atQuery, query } from "../queries.js";
import { stringLiteral } from "../strings.js";
import { anyOrder, ifExists, ifNotExists, temporaryName, whenTaken, withText } from "./clauses.js";
import { columnList } from "./columns.js";

export function createFunction(cursor: Cursor, temporary: boolean, replace: boolean): Command {
  const ignore = ifNotExists(cursor);
  const written = objectName(cursor);
  if (ignore && replace)
    throw invalid("CREATE_ROUTINE_WITH_IF_NOT_EXISTS_AND_REPLACE", "OR REPLACE with IF NOT EXISTS");
  if (ignore && temporary) throw invalid("CREATE_TEMP_FUNC_WITH_IF_NOT_EXISTS", "TEMPORARY with IF NOT EXISTS");
  const name = temporary ? temporaryName(written, "FUNCTION") : written;
  if (cursor.at("AS")) throw unsupported("functions written for the JVM");
  const parameters = cursor.accept("(", ")") ? [] : plainColumns(cursor);
  const hasResult = !cursor.at("RETURNS", "NULL") && cursor.accept("RETURNS");
  const isTable = hasResult && cursor.accept("TABLE");
  const columns = isTable && cursor.at("(") ? plainColumns(cursor) : undefined;
  if (columns?.some((column) => column.default !== undefined))
    throw cursor.unexpected("result columns with no DEFAULT");
  const returns = hasResult && !isTable ? dataType(cursor) : undefined;
  const given = characteristics(cursor);
  const definition = {
    ...given,
    parameters: parameters.map((parameter) => inCollation(parameter, given.collation)),
    isTable,
    columns: columns?.map((column) => inCollation(column, given.collation)),
    returns: returns && withDefaultCollation(returns, given.collation),
    body: body(cursor),
  };
  return { kind: "createFunction", name, temporary, ifExists: whenTaken(replace, ignore), definition };
}

function plainColumns(cursor: Cursor): readonly ColumnDefinition[] {
  const { node, text } = withText(cursor, columnList);
  if (node.feature === "CONSTRAINT") throw invalid("CREATE_FUNC_WITH_COLUMN_CONSTRAINTS", "constraints");
  if (node.feature) throw invalid("CREATE_FUNC_WITH_GENERATED_COLUMNS_AS_PARAMETERS", "generated columns");
  if (node.columns.every(({ nullable }) => nullable)) return node.columns;
  const detail = "The parameters and result columns of a function cannot be NOT NULL.";
  throw analysisError("USER_DEFINED_FUNCTIONS.NOT_NULL_ON_FUNCTION_PARAMETERS", detail, { input: text.slice(1, -1) });
}

function characteristics(cursor: Cursor) {
  const given: {
    comment?: string;
    collation?: string;
    deterministic?: boolean;
    dataAccess?: FunctionDefinition["dataAccess"];
  } = {};
  const refuse = (feature: string) => () => {
    throw unsupported(`functions with ${feature}`);
  };
  anyOrder(cursor, {
    LANGUAGE: () => cursor.accept("SQL") || refuse(`LANGUAGE ${identifier(cursor)}`)(),
    COMMENT: () => (given.comment = stringLiteral(cursor)),
    "DEFAULT COLLATION": () => (given.collation = collationName(cursor)),
    DETERMINISTIC: () => (given.deterministic = true),
    "NOT DETERMINISTIC": () => (given.deterministic = false),
    "CONTAINS SQL": () => (given.dataAccess = "CONTAINS SQL"),
    "READS SQL DATA": () => (given.dataAccess = "READS SQL DATA"),
    "CALLED ON NULL INPUT": () => {},
    "SQL SECURITY DEFINER": () => {},
    "SQL SECURITY INVOKER": refuse("SQL SECURITY INVOKER"),
    "RETURNS NULL ON NULL INPUT": refuse("RETURNS NULL ON NULL INPUT"),
    "NO SQL": refuse("NO SQL"),
    "MODIFIES SQL DATA": refuse("MODIFIES SQL DATA"),
    SPECIFIC: refuse("SPECIFIC"),
  });
  return given;
}

function body(cursor: Cursor): FunctionDefinition["body"] {
  cursor.expect("RETURN");
  if (atQuery(cursor)) return { kind: "query", text: withText(cursor, query).text };
  return { kind: "expression", text: withText(cursor, expression).text };
}

export function dropFunction(cursor: Cursor, temporary: boolean): Command {
  cursor.expect("FUNCTION");
  const lenient = ifExists(cursor);
  const name = objectName(cursor);
  return {
    kind: "dropFunction",
    temporary,
    ifExists: lenient,
    name: temporary ? temporaryName(name, "FUNCTION") : name,
  };
}

function invalid(reason: string, what: string) {
  return parseError(`INVALID_SQL_SYNTAX.${reason}`, `CREATE FUNCTION cannot have ${what}.`);
}
