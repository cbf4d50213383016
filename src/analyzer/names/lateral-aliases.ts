import { analysisError } from "../../errors/query-error.js";
import type { Column, Expression } from "../../plan/expression.js";
import { usedColumns } from "../../plan/references.js";
import { isEnabled } from "../../types/settings.js";
import { quoteName } from "../../types/type-names.js";
import { isAggregate, isWindow } from "../aggregation/aggregate-calls.js";
import { outermost } from "../expressions/placement.js";
import type { Output } from "../projection/select-list.js";
import { named, withFields } from "./names.js";
import type { Attribute } from "./scope.js";
import type { Site } from "./site.js";

/** The aliases further left in a select list. */
export class LateralAliases {
  private readonly byKey = new Map<string, Attribute[]>();
  private readonly rivals: Attribute[] = [];
  private readonly used = new Map<number, Column>();

  add({ expression, attributes: [attribute], isAlias }: Output): void {
    const isSpanning = (part: Expression) => isAggregate(part) || isWindow(part);
    if (this.used.size > 0) for (const call of outermost(expression, isSpanning)) this.forbidIn(call);
    if (!isAlias) return;
    if (this.byKey.has(attribute.key)) this.byKey.get(attribute.key)?.push(attribute);
    else this.byKey.set(attribute.key, [attribute]);
  }

  /**
   * A generator's alias resolves as a column and not as a lateral alias, but it makes an alias of the same name
   * ambiguous.
   */
  addRival(attribute: Attribute): void {
    this.rivals.push(attribute);
  }

  find([first, ...fields]: readonly string[], { env: { settings, binder } }: Site): Expression | undefined {
    if (!isEnabled(settings, "spark.sql.lateralColumnAlias.enableImplicitResolution", true)) return undefined;
    const found = named(first, [...(this.byKey.get(first.toLowerCase()) ?? [])], settings);
    if (found.length === 0) return undefined;
    const count = found.length + named(first, [...this.rivals], settings).length;
    if (count > 1) {
      const [name, n] = [quoteName(first), String(count)];
      throw analysisError("AMBIGUOUS_LATERAL_COLUMN_ALIAS", `${n} aliases are called ${name}.`, { name, n });
    }
    const { column } = found[0];
    this.used.set(column.id, column);
    const display = `lateralAliasReference(${fields.at(-1) ?? column.display})`;
    return { ...withFields(column, fields, binder), display };
  }

  private forbidIn(call: Expression): void {
    const alias = [...usedColumns(call).keys()].map((id) => this.used.get(id)).find(Boolean);
    if (!alias) return;
    const [lca, shown] = [quoteName(alias.display), `"${call.display}"`];
    const [place, parameter] = isWindow(call) ? ["WINDOW", "windowExpr"] : ["AGGREGATE_FUNC", "aggFunc"];
    const detail = `${shown} cannot use ${lca}, an alias from the same select list.`;
    throw analysisError(`UNSUPPORTED_FEATURE.LATERAL_COLUMN_ALIAS_IN_${place}`, detail, { lca, [parameter]: shown });
  }
}
