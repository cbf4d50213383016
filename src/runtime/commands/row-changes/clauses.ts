import type { Environment } from "../../../analyzer/environment.js";
import { resolveExpression } from "../../../analyzer/expressions/expressions.js";
import { findInScope, fullName, unresolvedColumn, withFields } from "../../../analyzer/names/names.js";
import { ONE_ROW, type Scope } from "../../../analyzer/names/scope.js";
import { siteOf } from "../../../analyzer/names/site.js";
import type { RowChangeRules } from "../../../connectors/row-level.js";
import { QueryError } from "../../../errors/query-error.js";
import { sameName } from "../../../functions/collections/extract.js";
import { literal } from "../../../functions/literal.js";
import type { ColumnDefinition } from "../../../plan/command-parts.js";
import type { Expression } from "../../../plan/expression.js";
import type { ExpressionNode } from "../../../plan/expression-node.js";
import type { RowAction } from "../../../plan/row-change.js";
import { NULL } from "../../../types/data-type.js";
import { defaultOf, isDefault, misplacedDefault, namesDefault } from "../defaults.js";

type Path = readonly string[];

/** A WHEN clause whose names are resolved, and whose values are not yet cast or put in order. */
export interface Clause extends Pick<RowAction, "rows" | "action"> {
  readonly condition?: Expression;
  /** A path starts with the column's own name. */
  readonly assignments: readonly { readonly path: Path; readonly value: Expression }[];
  readonly isStar: boolean;
}

interface Sides {
  readonly target: Scope;
  readonly source?: Scope;
  readonly both: Scope;
}

/** Resolves each part of a statement against the side or sides whose columns it may use. */
export class ClauseResolver {
  constructor(
    private readonly sides: Sides,
    private readonly declared: readonly ColumnDefinition[],
    private readonly rules: RowChangeRules,
    private readonly env: Environment,
  ) {}

  searchCondition(node: ExpressionNode): Expression {
    return this.expression(node, this.sides.both, undefined, true);
  }

  clause({ rows, action, condition, assignments }: RowAction): Clause {
    const { target, source = target, both } = this.sides;
    const scope = { matched: both, notMatched: source, notMatchedBySource: target }[rows];
    return {
      rows,
      action,
      isStar: assignments === "*",
      condition: condition && this.expression(condition, scope, action, true),
      assignments:
        assignments === "*"
          ? this.star(source, action)
          : assignments.map(({ column, value }) => {
              const path = this.path(column, rows, action);
              return { path, value: isDefault(value) ? this.defaultAt(path) : this.expression(value, scope, action) };
            }),
    };
  }

  /** The value of a column that is given none. A field has no default of its own. */
  defaultAt([name, ...fields]: Path): Expression {
    const { settings } = this.env;
    const column = fields.length === 0 && this.declared.find((each) => sameName(each.name, name, settings));
    return column ? resolveExpression(defaultOf(column, settings), siteOf(ONE_ROW, this.env)) : literal(null, NULL);
  }

  /** With schema evolution `*` means the source's columns, and otherwise the target's. */
  private star(source: Scope, action: RowAction["action"]): Clause["assignments"] {
    return (this.rules.evolve ? source : this.sides.target).attributes.map(({ column: { display } }) => ({
      path: [display],
      value: this.expression({ kind: "attribute", path: [display] }, source, action),
    }));
  }

  /** With schema evolution, a column or field that only the source has may be set too. */
  private path(written: Path, rows: RowAction["rows"], action: RowAction["action"]): Path {
    const { target, source } = this.sides;
    const { settings, binder } = this.env;
    const pathIn = (scope: Scope, path: Path) => {
      const match = findInScope(path, scope, settings);
      if (!match) throw unresolvedColumn(path, scope.attributes);
      withFields(match.column, match.fields, binder);
      return [match.attribute.column.display, ...match.fields];
    };
    try {
      return pathIn(target, written);
    } catch (error) {
      if (!source || !this.rules.evolve || rows === "notMatchedBySource") throw this.reported(error, target, action);
    }
    try {
      return pathIn(source, written);
    } catch (error) {
      throw this.reported(error, source, action);
    }
  }

  private expression(node: ExpressionNode, scope: Scope, action?: RowAction["action"], isCondition = false) {
    try {
      return resolveExpression(node, siteOf(scope, this.env));
    } catch (error) {
      throw namesDefault(error) && !isCondition ? misplacedDefault() : this.reported(error, scope, action, isCondition);
    }
  }

  private reported(cause: unknown, scope: Scope, action?: RowAction["action"], isCondition = false): unknown {
    if (!this.sides.source || !(cause instanceof QueryError) || !cause.condition.startsWith("UNRESOLVED_COLUMN"))
      return cause;
    const candidates = scope.attributes.map(fullName);
    return this.rules.errorFor({ kind: "unresolved", cause, action, isCondition, candidates });
  }
}
