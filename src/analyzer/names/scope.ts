import { limitExceeded } from "../../errors/query-error.js";
import { type Column, newColumn } from "../../plan/expression.js";
import type { Plan, Relation } from "../../plan/plan.js";
import type { Grouping } from "../aggregation/grouping.js";

/** A column as users can name it. */
export interface Attribute {
  readonly column: Column;
  /** The name in lower case. */
  readonly key: string;
  /** The relation's alias, or a table's catalog, database and name. */
  readonly qualifier: readonly string[];
  /** Stays the same for as long as Spark takes it for the same column, even where the plan gives it a new id. */
  readonly identity: number;
  /** Set on the key of one side of a USING join, which only `t.key` or `df["key"]` can refer to. */
  readonly needsQualifier?: boolean;
  /** For a view's column: the DataFrame that the view was made from. */
  readonly viewOf?: bigint;
  /** In a classic session, for a view's column: the DataFrame that it first appeared in. */
  readonly originId?: bigint;
}

/** A plan, and the names that the operators above it can use. */
export interface Scope {
  readonly plan: Plan;
  readonly attributes: readonly Attribute[];
  /** Columns that can be named, but that `*` leaves out. */
  readonly hidden: readonly Attribute[];
  /** The scope of the input, if a filter or sort above may still use the columns that this operator dropped. */
  readonly reach?: Scope;
  /** The aggregation that made these rows, whose keys a filter or sort above may pass to `grouping`. */
  readonly grouping?: Grouping;
  /**
   * Set if an operator above the aggregation, such as a window, keeps a filter or sort from adding aggregates to it.
   */
  readonly isSealed?: boolean;
  /** The partitions that the query has asked for, and the hidden column that says which one a row is in. */
  readonly partitions?: Relation["partitions"];
  /** Set where an operator has brought all rows into one partition. */
  readonly isGathered?: boolean;
  /** Set by the hint BROADCAST. */
  readonly isBroadcast?: true;
  /** The DataFrame that this is and those it was made from, for `df["x"]`. */
  readonly planId?: bigint;
  readonly inputs?: readonly Scope[];
  /** Set on the scope of a join's condition, which belongs to no operator of the plan. */
  readonly isPair?: true;
}

export function attributeOf(column: Column, qualifier: readonly string[] = []): Attribute {
  return { column, key: column.display.toLowerCase(), qualifier, identity: column.id };
}

export function scopeOf({ plan, columns }: Relation, qualifier: readonly string[] = []): Scope {
  return { plan, attributes: columns.map((column) => attributeOf(column, qualifier)), hidden: [] };
}

const MOST_COLUMNS = 50_000;

export function requireFewColumns(count: number): void {
  if (count > MOST_COLUMNS) throw limitExceeded("The number of columns", MOST_COLUMNS);
}

export function relationOf({ plan, attributes }: Scope): Relation {
  return { plan, columns: columnsOf(attributes) };
}

export function columnsOf(attributes: readonly Attribute[]): Column[] {
  return attributes.map(({ column }) => column);
}

/** The scope of an operator that only drops or reorders rows. */
export function withRows(input: Scope, plan: Plan): Scope {
  const { attributes, hidden, partitions, isGathered } = input;
  return { plan, attributes, hidden, partitions, isGathered, reach: input.reach && input };
}

/** The scope of an operator that picks or adds columns. */
export function withAttributes(input: Scope, attributes: readonly Attribute[], plan = input.plan): Scope {
  const { hidden, partitions, isGathered } = input;
  return { plan, attributes, hidden, partitions, isGathered, reach: input };
}

const FEWEST_SHARED = 64;
const longestLists = new WeakMap<readonly Attribute[], { attributes: readonly Attribute[] }>();

/**
 * Replaces a scope's list of attributes with a lazy prefix of `longer`. Every scope of a chain is kept for `df["x"]`,
 * so n calls of `withColumn` would otherwise hold n lists of up to n attributes.
 */
export function shareAttributes(scope: Scope, longer: readonly Attribute[]): void {
  const { length } = scope.attributes;
  if (length < FEWEST_SHARED) return;
  const longest = longestLists.get(scope.attributes) ?? { attributes: longer };
  longestLists.delete(scope.attributes);
  longestLists.set(longer, longest);
  longest.attributes = longer;
  let own: readonly Attribute[] | undefined;
  Object.defineProperty(scope, "attributes", { get: () => (own ??= longest.attributes.slice(0, length)) });
}

let lastIdentity = 0;

/** One that is no column's id. */
export function newIdentity(): number {
  return --lastIdentity;
}

/** The same values as another column, under a new name. */
export function renamed({ column }: Attribute, name: string): Attribute {
  const attribute = attributeOf({ ...column, display: name });
  return { ...attribute, identity: newIdentity() };
}

export function asNullableAttribute(attribute: Attribute): Attribute {
  return attribute.column.nullable ? attribute : { ...attribute, column: { ...attribute.column, nullable: true } };
}

export function copyOf({ display, type, nullable, metadata }: Column): Column {
  return newColumn(display, type, nullable, metadata);
}

/** The same rows under new ids, so that a relation can stand in a query many times. */
export function freshUse(relation: Relation, shared = false): Relation {
  const columns = relation.columns.map(copyOf);
  return { columns, plan: { kind: "view", relation, columns, shared } };
}

/** The scope of a relation that has been analysed before, with the partitions that it had. */
export function resolvedScope(relation: Relation): Scope {
  const { partitions, columns: visible } = relation;
  if (!partitions) return scopeOf(freshUse(relation));
  const { plan, columns } = freshUse({ plan: relation.plan, columns: [...visible, partitions.id] });
  return {
    ...scopeOf({ plan, columns: columns.slice(0, -1) }),
    partitions: { ...partitions, id: columns[visible.length] },
  };
}

export const ONE_ROW: Scope = { plan: { kind: "rows", columns: [], rows: [[]] }, attributes: [], hidden: [] };
