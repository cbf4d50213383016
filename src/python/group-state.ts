import { readArrow } from "../arrow/read.js";
import { writeArrow } from "../arrow/write.js";
import type { GroupAnswers, GroupStateOptions, GroupStateTimes, StatefulGroup } from "../plan/stream-marks.js";
import { batchOfRows, batchRows } from "../types/batch.js";
import { BOOLEAN, type Field, field, LONG } from "../types/data-type.js";
import type { Row } from "../types/value.js";
import { GROUPS_PER_MESSAGE } from "./chunks.js";
import type { Rows } from "./exchange.js";
import type { PythonHost } from "./host.js";
import type { TaskHeader } from "./messages.js";
import { exchange, type Task } from "./task.js";

/**
 * Calls the function of `applyInPandasWithState`. A message has the rows of some groups, and a row for each group with
 * its key and state. Its answer has the function's rows, and a row for each group with its state, timeout and whether
 * the state was written.
 */
export async function* callWithState(
  host: PythonHost,
  task: Task & GroupStateOptions,
  groups: readonly StatefulGroup[],
  times: GroupStateTimes,
  signal: AbortSignal,
): AsyncGenerator<GroupAnswers> {
  const [fields] = task.inputs;
  const stateFields = [...fields.slice(0, task.keyCount), field("state", task.stateType)];
  async function* messages({ batchRows, timeZone }: TaskHeader): AsyncGenerator<Rows> {
    const arrow = (layout: readonly Field[], rows: readonly Row[]) =>
      writeArrow(layout, [batchOfRows(rows, layout.length)], timeZone);
    for (const chunk of chunksOf(groups, batchRows)) {
      const sizes = chunk.map(({ rows }) => rows.length);
      const [rows, states] = [chunk.flatMap(({ rows }) => rows), chunk.map(({ key, state }) => [...key, state])];
      yield {
        header: { kind: "rows", groups: [sizes], groupState: { ...times, timeout: task.timeout } },
        parts: [arrow(fields, rows), arrow(stateFields, states)],
      };
    }
  }
  for await (const { parts } of exchange(host, { ...task, inputs: [fields, stateFields] }, messages, signal)) {
    const changes = readArrow(parts[1]).batches.flatMap((batch) => batchRows(batch, [task.stateType, LONG, BOOLEAN]));
    yield {
      rows: readArrow(parts[0]).batches,
      states: changes.map(([state, timeoutMs, isWritten]) => ({
        state: state as Row | null,
        timeoutMs: timeoutMs as bigint | null,
        isWritten: isWritten === true,
      })),
    };
  }
}

function* chunksOf(groups: readonly StatefulGroup[], mostRows: number): Generator<StatefulGroup[]> {
  let [chunk, length]: [StatefulGroup[], number] = [[], 0];
  for (const group of groups) {
    length += group.rows.length;
    if (chunk.push(group) < GROUPS_PER_MESSAGE && length < mostRows) continue;
    yield chunk;
    [chunk, length] = [[], 0];
  }
  if (chunk.length > 0) yield chunk;
}
