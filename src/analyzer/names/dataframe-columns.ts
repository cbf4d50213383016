import { analysisError, type QueryError } from "../../errors/query-error.js";
import { sameName } from "../../functions/collections/extract.js";
import type { AttributeNode, ExpressionNode } from "../../plan/expression-node.js";
import { isEnabled, type Settings } from "../../types/settings.js";
import { findAmong, findInScope, type Match } from "./names.js";
import type { Attribute, Scope } from "./scope.js";

/** A DataFrame below a scope, and the scopes on the way down to it. */
interface Place {
  readonly scope: Scope;
  readonly above?: Place;
  readonly depth: number;
}

/** A column by its name, or, for `df["x"]`, by following it up from the DataFrame that it was taken from. */
export function findColumn(node: AttributeNode, scope: Scope, settings: Settings): Match | undefined {
  const { path, planId, originId, isMetadataColumn } = node;
  const findIn = (source: Scope) =>
    isMetadataColumn ? findMetadata(path, source, settings) : findInScope(path, source, settings);
  if (planId === undefined) return findIn(scope);
  const isLenient = originId !== undefined && allowsAmbiguity(settings);
  const byOrigin = isLenient && originId !== planId && findColumn({ ...node, planId: originId }, scope, settings);
  if (byOrigin) return byOrigin;
  const found = placesOf(planId, scope).flatMap((place) => {
    const match = findIn(place.scope);
    const attribute = match && survivor(match.attribute, place);
    if (!match || !attribute) return [];
    const column = { ...attribute.column, display: match.column.display };
    return [{ place, depth: place.depth, match: { ...match, attribute, column } }];
  });
  if (found.length === 0 && originId !== undefined && originId !== planId)
    return findColumn({ ...node, planId: originId }, scope, settings);
  // A view shares its columns with the DataFrame that it was made from, and in a classic session with all its queries.
  if (found.length === 0) {
    const shared = scope.attributes.filter((attribute) =>
      originId === undefined ? attribute.viewOf === planId : attribute.originId === originId,
    );
    return findAmong(path, shared, settings);
  }
  // After a USING join, a visible column wins over the hidden key of either side.
  const inRow = found.filter(({ match }) => !match.attribute.needsQualifier);
  const rivals = inRow.length > 0 ? inRow : found;
  if (isLenient && rivals.length > 1) return leftmost(rivals).match;
  return nearest(rivals, path.join("."), originId !== undefined)?.match;
}

function allowsAmbiguity(settings: Settings): boolean {
  return !isEnabled(settings, "spark.sql.analyzer.failAmbiguousSelfJoin", true);
}

/** Even where ambiguous columns mean the left side, `a.id == b.id` in a self-join's condition compares the two sides. */
export function withSidesApart(condition: ExpressionNode, settings: Settings): ExpressionNode {
  if (condition.kind !== "call" || !allowsAmbiguity(settings)) return condition;
  const [left, right] = condition.args;
  const isEquality =
    ["==", "<=>"].includes(condition.name[0]) && left.kind === "attribute" && right.kind === "attribute";
  if (isEquality && left.originId === right.originId && sameName(left.path[0], right.path[0], settings))
    return { ...condition, args: [left, right].map((side) => ({ ...side, originId: undefined })) };
  return { ...condition, args: condition.args.map((arg) => withSidesApart(arg, settings)) };
}

/** In a classic self-join the left side keeps the DataFrame's columns, and the right side gets copies. */
function leftmost<T extends { readonly place: Place }>(found: readonly T[]): T {
  const turns = ({ scope, above }: Place): string => (above ? turns(above) + above.scope.inputs?.indexOf(scope) : "");
  return found.reduce((best, next) => (turns(next.place) < turns(best.place) ? next : best));
}

/**
 * Finds a metadata column such as `_metadata`. If the data has a column of that name, Spark renames the metadata column
 * to `__metadata`, but `df.metadataColumn("_metadata")` still finds it.
 */
function findMetadata([name, ...fields]: readonly string[], { hidden }: Scope, settings: Settings): Match | undefined {
  const isMeant = ({ column }: Attribute) =>
    sameName(JSON.parse(column.metadata ?? "{}").__metadata_col ?? "", name, settings);
  const meant = hidden.filter(isMeant);
  const isRenamed = meant.length > 0 && !sameName(meant[0].column.display, name, settings);
  return findAmong([isRenamed ? meant[0].column.display : name, ...fields], meant, settings);
}

/** The columns of `df["*"]`. */
export function dataFrameColumns(planId: bigint, scope: Scope): readonly Attribute[] {
  const found = placesOf(planId, scope).flatMap((place) => {
    const attributes = place.scope.attributes.map((attribute) => survivor(attribute, place));
    return attributes.every((attribute) => attribute !== undefined) ? [{ depth: place.depth, attributes }] : [];
  });
  const attributes = nearest(found, "*")?.attributes;
  if (!attributes) throw notInDataFrame("*");
  return attributes;
}

export function hasDataFrame(planId: bigint, scope: Scope): boolean {
  return placesOf(planId, scope).length > 0;
}

function placesOf(planId: bigint, top: Scope): Place[] {
  const found: Place[] = [];
  const queue: Place[] = [{ scope: top, depth: top.isPair ? -1 : 0 }];
  for (const place of queue) {
    if (place.scope.planId === planId) found.push(place);
    else for (const scope of place.scope.inputs ?? []) queue.push({ scope, above: place, depth: place.depth + 1 });
  }
  return found;
}

/** The attribute of the topmost scope that is this column, unless an operator in between dropped it. */
function survivor(attribute: Attribute, place: Place): Attribute | undefined {
  let top = place;
  while (top.above) top = top.above;
  if (top === place) return attribute;
  const isSame = ({ identity }: Attribute) => identity === attribute.identity;
  return top.scope.attributes.find(isSame) ?? top.scope.hidden.find(isSame);
}

/** In a self-join's condition, the DataFrame that is itself a side of the join wins over its copies further down. */
function nearest<T extends { readonly depth: number }>(
  found: readonly T[],
  written: string,
  isClassic = false,
): T | undefined {
  if (found.length < 2 || (found[0].depth <= Number(isClassic) && found[1].depth > found[0].depth)) return found[0];
  const name = `"${written}"`;
  const detail = `${name} could come from more than one side of a self-join. Give the DataFrames aliases and use those.`;
  throw analysisError("AMBIGUOUS_COLUMN_REFERENCE", detail, { name });
}

export function notInDataFrame(written: string): QueryError {
  const name = `"${written}"`;
  const detail = `The column ${name} is not among those here. It may be from another DataFrame, or have been replaced.`;
  return analysisError("CANNOT_RESOLVE_DATAFRAME_COLUMN", detail, { name });
}
