import { analysisError } from "../../errors/query-error.js";
import { explicitCast } from "../../functions/cast/cast-to.js";
import { sameName } from "../../functions/collections/extract.js";
import type { Column, Expression } from "../../plan/expression.js";
import type { Relation } from "../../plan/plan.js";
import { canUpCast } from "../../types/cast-rules.js";
import { type DataType, sameType } from "../../types/data-type.js";
import { quoteName, quoteType } from "../../types/type-names.js";
import type { NamedRelation, ViewSchema } from "../context.js";
import { type Environment, rootEnvironment } from "../environment.js";
import { named } from "../names/names.js";
import { relationOf } from "../names/scope.js";
import { defined, projected } from "../plan-builder.js";
import { analyzeRelation } from "../relations.js";

const MOST_NESTED_VIEWS = 100;

export function analyzeView(
  { query, context, schema, qualifier }: NamedRelation & { kind: "view" },
  outer: Environment,
): Relation {
  const viewName = quoteName(qualifier);
  if (outer.depth >= MOST_NESTED_VIEWS) {
    const maxNestedDepth = String(MOST_NESTED_VIEWS);
    throw analysisError("VIEW_EXCEED_MAX_NESTED_DEPTH", `${viewName} lies under more than ${maxNestedDepth} views.`, {
      viewName,
      maxNestedDepth,
    });
  }
  const env = rootEnvironment(outer.attempt, context ?? outer.context, outer.depth + 1);
  const scope = analyzeRelation(query, env);
  if (!schema) {
    const repeated = scope.attributes.find(
      ({ column }) => named(column.display, scope.attributes, env.settings).length > 1,
    );
    if (!repeated) return relationOf(scope);
    const columnName = quoteName(repeated.column.display);
    throw analysisError("COLUMN_ALREADY_EXISTS", `The query of ${viewName} now gives ${columnName} twice.`, {
      columnName,
    });
  }
  const definitions = schema.fields.map(({ name, type, metadata }, i) => {
    const colName = schema.sourceNames[i];
    const isSame = (other: string) => sameName(other, colName, env.settings);
    const found = named(colName, scope.attributes, env.settings);
    const expected = schema.sourceNames.filter(isSame).length;
    if (found.length !== expected) {
      const parameters = {
        viewName,
        colName,
        expectedNum: String(expected),
        actualCols: `[${found.map(({ column }) => column.display)}]`,
        suggestion: "",
      };
      throw analysisError(
        "INCOMPATIBLE_VIEW_SCHEMA_CHANGE",
        `The query of ${viewName} no longer gives the column ${colName}. Create the view again.`,
        parameters,
      );
    }
    const { column } = found[schema.sourceNames.slice(0, i).filter(isSame).length];
    return defined(name, inViewType(column, type, schema.casts, env), metadata);
  });
  return projected(scope.plan, definitions);
}

function inViewType(column: Column, type: DataType, casts: ViewSchema["casts"], { settings }: Environment): Expression {
  if (casts === "none" || sameType(column.type, type)) return column;
  if (casts === "any" || canUpCast(column.type, type)) return explicitCast(column, type, settings, "ansi");
  const parameters = {
    expression: column.display,
    sourceType: quoteType(column.type),
    targetType: quoteType(type),
    details: "",
  };
  const detail = `The view's column ${column.display} is ${parameters.targetType}, and its query now gives ${parameters.sourceType}.`;
  throw analysisError("CANNOT_UP_CAST_DATATYPE", detail, parameters);
}
