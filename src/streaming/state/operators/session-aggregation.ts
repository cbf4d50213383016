import type { OutputMode } from "../../../plan/streams.js";
import type { Row } from "../../../types/value.js";
import { keyReader, StateTable } from "../state-table.js";
import type { PartialAggregation } from "./aggregation.js";
import { evicted, groupsOf, type RowCounts, type StatefulOperator, withoutLateRows } from "./operator.js";

/** An aggregation whose last key is each row's own session window. Those of a group that touch are merged. */
export function sessionAggregation(
  parts: PartialAggregation,
  hasEventTime: boolean,
  mode: OutputMode,
): StatefulOperator {
  const keys = parts.keys.map(({ type }) => type);
  const place = keys.length - 1;
  const boundsOf = (session: Row) => session[place] as [start: bigint, end: bigint];
  const expiry = mode === "complete" ? undefined : (session: Row) => boundsOf(session)[1];
  const table = new StateTable({ keys, values: parts.bufferFields, prefix: place, expiry });

  /** Among sessions that start together the stored one comes first, which shows in `first` and `collect_list`. */
  function extend(added: readonly Row[], counts: RowCounts): void {
    const stored = new Set(table.withPrefix(added[0]));
    const runs: { sessions: Row[]; start: bigint; end: bigint }[] = [];
    for (const session of [...stored, ...added].sort((a, b) => Number(boundsOf(a)[0] - boundsOf(b)[0]))) {
      const [[start, end], run] = [boundsOf(session), runs.at(-1)];
      if (!run || start > run.end) runs.push({ sessions: [session], start, end });
      else if (run.sessions.push(session) && end > run.end) run.end = end;
    }
    // Spark writes all of a group's sessions again, and counts them.
    counts.updated += runs.length;
    for (const { sessions, start, end } of runs) {
      if (sessions.length === 1 && stored.has(sessions[0])) continue;
      for (const old of sessions.filter((session) => stored.has(session))) {
        table.remove(old);
        if (boundsOf(old)[0] !== start) counts.removed++;
      }
      table.put(parts.merged(sessions).with(place, [start, end]));
    }
  }

  return {
    name: "sessionWindowStateStoreSaveExec",
    columns: parts.columns,
    tables: [table],
    wakesOn: mode === "complete" ? undefined : "watermark",
    async process(batch) {
      const added = withoutLateRows(await parts.groupsOf(batch), hasEventTime ? place : undefined, batch);
      for (const group of groupsOf(added, keyReader(keys.slice(0, place)))) extend(group, batch.counts);
      if (mode === "complete") return table.all().map(parts.keptResultOf);
      return evicted(table, batch.watermarkMs, batch.counts).map(parts.resultOf);
    },
  };
}
