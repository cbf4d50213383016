import { analysisError } from "../../../errors/query-error.js";
import { createBinder } from "../../../evaluator/binder.js";
import { fold } from "../../../evaluator/folding.js";
import { clockAtNow } from "../../../evaluator/implementation.js";
import { PLACEHOLDER } from "../../../functions/cast/violations.js";
import { literal } from "../../../functions/literal.js";
import type { RowFilter } from "../../../plan/command-parts.js";
import { columnFor, type Expression, newColumn } from "../../../plan/expression.js";
import type { Plan, Relation } from "../../../plan/plan.js";
import { conjuncts, usedColumns } from "../../../plan/references.js";
import { BOOLEAN, STRING } from "../../../types/data-type.js";
import { newPositions } from "../../table-formats/row-positions.js";
import { CHANGE_TYPE } from "../change-feed/options.js";
import { type AddFile, removalOf } from "../log/actions.js";
import { scanFiles } from "../read/scan.js";
import { CHANGE_DATA_FEED } from "../table/properties.js";
import type { RowCheck } from "./constraints.js";
import { liveRows, totalBytes } from "./totals.js";
import type { Changes, OptimisticTransaction } from "./transaction.js";

/** The rows that are written must be among those that are replaced. */
export function replacementCheck({ node, text: replaceWhere }: Required<RowFilter>): RowCheck {
  const detail = `A row that is written does not match the replaceWhere condition '${replaceWhere}':\n${PLACEHOLDER}`;
  const parameters = { replaceWhere, message: PLACEHOLDER };
  return {
    node,
    violation: { exceptionClass: "AnalysisException", condition: "DELTA_REPLACE_WHERE_MISMATCH", detail, parameters },
  };
}

/** Deletes the rows that pass a filter, in favour of the files that have been `written`. */
export async function replaceRows(
  transaction: OptimisticTransaction,
  filter: Required<RowFilter>,
  written: readonly AddFile[],
  movesOnly: boolean,
) {
  const { table, log } = transaction;
  const { context } = log;
  const binder = createBinder(context.settings);
  const columns = table.schema.map(({ name, type }) => newColumn(name, type, true));
  const [resolved] = await context.resolve([filter.node], columns);
  const condition = fold(binder.cast(resolved, BOOLEAN), context.run.clock ?? clockAtNow());
  const candidates = await transaction.filterFiles(columns, conjuncts(condition));
  const partition = new Set(table.partitionPlaces.map((i) => columns[i].id));
  const used = [...usedColumns(condition).keys()];
  const takesWholeFiles = used.length > 0 && used.every((id) => partition.has(id));
  if (movesOnly && !takesWholeFiles) {
    const detail = "With dataChange set to false, replaceWhere may name only partition columns.";
    throw analysisError("DELTA_REPLACE_WHERE_WITH_FILTER_DATA_CHANGE_UNSET", detail, { dataFilters: filter.text });
  }

  const positions = newPositions();
  async function rowsOf(files: readonly AddFile[], test?: Expression, withPositions = false): Promise<Plan> {
    const request = {
      columns,
      used: columns.map((_, i) => i),
      filters: [],
      isLimited: false,
      signal: context.run.signal,
    };
    const input = await scanFiles(files, table, log).plan(request, withPositions ? positions : undefined);
    return test ? { kind: "filter", input, condition: test } : input;
  }
  async function filesWithMatches(): Promise<AddFile[]> {
    const input = await rowsOf(candidates, condition, true);
    const plan: Plan = { kind: "deduplicate", input, keys: [positions.file], picks: false };
    return (await context.executor.collect({ plan, columns: [positions.file] }, context.run)).map(
      ([i]) => candidates[Number(i)],
    );
  }
  function changeFiles(input: Plan, type: string): Promise<AddFile[]> {
    const expression = literal(type, STRING);
    const column = columnFor(expression);
    const rows: Relation = {
      plan: { kind: "compute", input, definitions: [{ column, expression }] },
      columns: [...columns, column],
    };
    return transaction.writeFiles(rows, { changeType: CHANGE_TYPE });
  }

  const touched = takesWholeFiles ? candidates : await filesWithMatches();
  const rewrites = !takesWholeFiles && touched.length > 0;
  const stays = binder.call("not", binder.call("<=>", condition, literal(true, BOOLEAN)));
  const copied = rewrites ? await transaction.writeFiles({ plan: await rowsOf(touched, stays), columns }) : [];
  // Without change files, the feed would report the rows that were only copied.
  const changed =
    rewrites && table.property(CHANGE_DATA_FEED)
      ? [
          ...(await changeFiles(await rowsOf(touched, condition), "delete")),
          ...(await changeFiles(await rowsOf(written), "insert")),
        ]
      : [];
  const changes: Changes = {
    add: [...written, ...copied],
    remove: touched.map((file) => removalOf(file)),
    cdc: changed.map(({ path, partitionValues, size }) => ({ path, partitionValues, size, dataChange: false })),
  };
  const metrics = {
    numRemovedFiles: touched.length,
    numRemovedBytes: totalBytes(touched),
    numCopiedRows: liveRows(copied),
    numDeletedRows: liveRows(touched) - liveRows(copied),
    numAddedChangeFiles: changed.length,
  };
  return { changes, metrics };
}
