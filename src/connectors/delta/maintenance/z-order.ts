import { analysisError, illegalArgumentError } from "../../../errors/query-error.js";
import { parseExpression } from "../../../parser/index.js";
import type { ExpressionNode } from "../../../plan/expression-node.js";
import type { Relation } from "../../../plan/plan.js";
import type { RelationNode } from "../../../plan/relation-node.js";
import type { Field } from "../../../types/data-type.js";
import { DEFAULT_SETTINGS } from "../../../types/settings.js";
import { findField } from "../../table-formats/field-paths.js";
import type { DeltaLog } from "../log/delta-log.js";
import type { Snapshot } from "../log/snapshot.js";
import { indexedLeaves } from "../write/statistics.js";
import { flagSetting } from "./settings.js";

type Path = readonly string[];

const STATS_CHECK = "optimize.zorder.checkStatsCollection.enabled";
/** Each column's values are told apart into at most 2 to this power of ranges. */
const MOST_BITS = 10;
const KEY_BITS = 62;

/** The columns of ZORDER BY as the table spells them, once it is known that they can serve. */
export function zOrderColumns(written: readonly Path[], snapshot: Snapshot, log: DeltaLog): Path[] {
  const paths = written.map((path) => {
    const name = path.join(".");
    if (snapshot.metadata.partitionColumns.some((column) => column.toLowerCase() === name.toLowerCase())) {
      const detail = `${name} is a partition column, so it has one value in each file already.`;
      throw illegalArgumentError("DELTA_ZORDERING_ON_PARTITION_COLUMN", detail, { colName: name });
    }
    const found = spelled(path, snapshot.schema);
    if (found) return found;
    throw illegalArgumentError("DELTA_ZORDERING_COLUMN_DOES_NOT_EXIST", `The table has no column ${name}.`, {
      columnName: name,
    });
  });
  const leaves = indexedLeaves(snapshot);
  const lacking = paths.filter((path) => !leaves.some(({ logical }) => path.every((name, i) => name === logical[i])));
  if (lacking.length === 0 || !flagSetting(log, STATS_CHECK, true)) return paths;
  const parameters = {
    cols: `[${lacking.map((path) => path.join(".")).join(", ")}]`,
    zorderColStatKey: `spark.databricks.delta.${STATS_CHECK}`,
  };
  const detail = `The table keeps no statistics of ${parameters.cols}, so no query could skip files by them.`;
  throw analysisError("DELTA_ZORDERING_ON_COLUMN_WITHOUT_STATS", detail, parameters);
}

function spelled([first, ...rest]: Path, fields: readonly Field[]): Path | undefined {
  const found = findField(fields, first);
  if (!found || rest.length === 0) return found && [found.name];
  const inner = found.type.kind === "struct" ? spelled(rest, found.type.fields) : undefined;
  return inner && [found.name, ...inner];
}

/** Sorts rows along a Z-curve: by the bits of each column's rank, taken in turns from the highest. */
export function inZOrder(rows: Relation, paths: readonly Path[]): RelationNode {
  const names = rows.columns.map((_, i) => `c${i}`);
  const attribute = (...path: string[]): ExpressionNode => ({ kind: "attribute", path });
  const sql = (text: string) => parseExpression(text, { settings: DEFAULT_SETTINGS });
  const adding = (input: RelationNode, items: ExpressionNode[]): RelationNode => ({
    kind: "withColumns",
    input,
    items,
  });
  const used = paths.slice(0, KEY_BITS);
  const keyed = adding(
    { kind: "toDF", input: { kind: "resolved", relation: rows }, names },
    used.map(([first, ...rest], i) => {
      const child = attribute(names[rows.columns.findIndex(({ display }) => display === first)], ...rest);
      return { kind: "alias", child, names: [`k${i}`] };
    }),
  );
  const bits = Math.min(MOST_BITS, Math.floor(KEY_BITS / used.length));
  const ranks = used.map((_, i) =>
    sql(`least(bigint(percent_rank() OVER (ORDER BY k${i}) * ${2 ** bits}), ${2 ** bits - 1}) AS r${i}`),
  );
  const terms = used.map((_, i) => {
    const moved = (_: unknown, bit: number) => `(r${i} & ${2 ** bit}) * ${2n ** BigInt(bit * (used.length - 1) + i)}L`;
    return `(${Array.from({ length: bits }, moved).join(" + ")})`;
  });
  const [input, child] = used.length === 1 ? [keyed, attribute("k0")] : [adding(keyed, ranks), sql(terms.join(" + "))];
  const sorted = {
    kind: "sort",
    input,
    orders: [{ expression: child, ascending: true, nullsFirst: true }],
    global: true,
  } as const;
  return { kind: "project", input: sorted, items: names.map((name) => attribute(name)) };
}
