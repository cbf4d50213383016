import { analysisError } from "../../errors/query-error.js";
import { BOOLEAN, LONG } from "../../types/data-type.js";
import { isEnabled } from "../../types/settings.js";
import type { Row } from "../../types/value.js";
import { aggregate } from "../definition.js";
import { repeated } from "../parameters.js";
import { sql } from "../sql.js";

const ALLOW_NO_ARGUMENTS = "spark.sql.legacy.allowParameterlessCount";

export const count = aggregate({
  name: "count",
  doc: "The number of rows in which no argument is NULL. `count(*)` counts all rows.",
  example: ["SELECT count(x) FROM VALUES (1), (NULL), (3) t(x)", "2"],
  params: { values: repeated("any") },
  coerce(args, binder) {
    if (args.length > 0 || isEnabled(binder.settings, ALLOW_NO_ARGUMENTS)) return args;
    throw analysisError("WRONG_NUM_ARGS.WITH_SUGGESTION", "`count` needs an argument. To count rows, use count(*).", {
      functionName: "`count`",
      expectedNum: " >= 1",
      actualNum: "0",
      legacyNum: "0",
      legacyConfKey: `"${ALLOW_NO_ARGUMENTS}"`,
      legacyConfValue: '"true"',
    });
  },
  collation: { compares: "keys" },
  returns: LONG,
  nullable: false,
  treatsStringsAsBytes: true,
  countsRows: true,
  reduce: () => (values?: Row) => BigInt(values?.length ?? 0),
  lower(args, call, native) {
    if (args.length <= 1) return native.aggregate(sql`count`, [args[0] ?? sql`NULL`]);
    const where = sql.and(args.map((arg) => sql`${arg} IS NOT NULL`));
    return native.aggregate(sql`count`, [call.distinct ? sql`row(${args})` : sql`1`], { where });
  },
});

export const countIf = aggregate({
  name: "count_if",
  doc: "The number of rows in which the condition is true.",
  example: ["SELECT count_if(x > 1) FROM VALUES (1), (2), (3) t(x)", "2"],
  params: { condition: BOOLEAN },
  returns: LONG,
  nullable: false,
  reduce: () => (conditions: readonly boolean[]) => BigInt(conditions.filter(Boolean).length),
  lower: ([condition], _, native) => native.aggregate(sql`count`, [sql`nullif(${condition}, false)`]),
});
