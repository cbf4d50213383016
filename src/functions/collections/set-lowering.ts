// Arrays as sets, by DuckDB's list functions. These search a list for each element, and so are for short ones.

import type { Call } from "../../plan/expression.js";
import { isCollated } from "../../types/collation/collated-types.js";
import { isFloating } from "../../types/data-type.js";
import type { ScalarLowering } from "../definition.js";
import { nativeWhen } from "../native-when.js";
import { type Sql, sql } from "../sql.js";
import { arrayOf, isFlat } from "./operands.js";

const MOST_ELEMENTS = 64;

/** `kept` gives the list to drop the repeats from. */
export function lowerSet(kept: (...lists: Sql[]) => Sql) {
  return (lists: readonly Sql[], call: Call, native: ScalarLowering): Sql | undefined => {
    const { element } = arrayOf(call);
    if (!isFlat(element) || isFloating(element) || isCollated(element) || element.kind === "null") return undefined;
    const all = kept(...lists);
    // A lambda is the only way to give a value a name.
    const distinct = sql`list_transform([${all}], lambda all_of: list_filter(all_of, lambda one, place: list_position(all_of, one) = place))[1]`;
    const sizes = sql.join(
      lists.map((list) => sql`len(${list})`),
      sql` + `,
    );
    return nativeWhen(sql`${sizes} <= ${MOST_ELEMENTS}`, sql`CASE WHEN ${sizes} >= 0 THEN ${distinct} END`, native);
  };
}

/** The elements of `left` that `right` has, or those that it lacks. A NULL is an element like any other. */
export function sifted(left: Sql, right: Sql, shared: boolean): Sql {
  return sql`list_filter(${left}, lambda sought: (list_position(${right}, sought) IS NOT NULL) = ${shared})`;
}
