import { fullName } from "../../../catalog/entries.js";
import { deltaError, notADeltaTable } from "../../../connectors/delta/errors.js";
import type { DeltaLog } from "../../../connectors/delta/log/delta-log.js";
import { detail, history, isInTable, otherDetail } from "../../../connectors/delta/maintenance/descriptions.js";
import { dropFeature } from "../../../connectors/delta/maintenance/drop-feature.js";
import { generate } from "../../../connectors/delta/maintenance/manifests.js";
import { optimize } from "../../../connectors/delta/maintenance/optimize.js";
import type { Analyze } from "../../../connectors/delta/maintenance/partition-filters.js";
import { restore } from "../../../connectors/delta/maintenance/restore.js";
import { resultFields } from "../../../connectors/delta/maintenance/results.js";
import { vacuum } from "../../../connectors/delta/maintenance/vacuum.js";
import type { DeltaCommand, DeltaTarget } from "../../../plan/delta-command.js";
import type { Relation } from "../../../plan/plan.js";
import { qualified } from "../../../storage/paths.js";
import type { Row } from "../../../types/value.js";
import type { Run } from "../../name-lookup.js";
import { changingTable } from "../catalogs.js";
import { output } from "../output.js";
import { cloneTable } from "./cloning.js";
import { convertTable } from "./conversion.js";
import { find, findDelta, isDelta, nameOf } from "./targets.js";

// biome-ignore lint/suspicious/noConfusingVoidType: some statements give nothing, not even columns
type Outcome = readonly Row[] | undefined | void;

export async function runDeltaCommand(command: DeltaCommand, run: Run): Promise<Relation | undefined> {
  const rows = await outcomeOf(command, run);
  return rows ? output(resultFields(command.action.kind), rows) : undefined;
}

async function outcomeOf({ table, action }: DeltaCommand, run: Run): Promise<Outcome> {
  const analyze: Analyze = (query) => run.session.analyze(query, run.signal);
  const changing = async (operation: string, work: (log: DeltaLog) => Promise<Outcome>) => {
    const found = await findDelta(table, operation, run);
    return changingTable(nameOf(found), run, () => work(found.log));
  };
  switch (action.kind) {
    case "isDeltaTable":
      return [[await isInTable((await find(table, "isDeltaTable", run)).log)]];
    case "describeHistory":
      return history((await findDelta(table, "DESCRIBE HISTORY", run)).log, action.limit);
    case "describeDetail":
      return [await describeDetail(table, run)];
    case "restore":
      return changing("RESTORE", (log) => restore(log, action.asOf));
    case "optimize":
    case "purge":
      return changing(action.kind === "purge" ? "REORG" : "OPTIMIZE", (log) => optimize(log, action, analyze));
    case "vacuum":
      return changing("VACUUM", (log) => vacuum(log, action));
    case "generate":
      return changing("GENERATE", (log) => generate(log, action.mode));
    case "dropFeature":
      return changing("ALTER TABLE ... DROP FEATURE", (log) => dropFeature(log, action, analyze));
    case "convert":
      return convertTable("name" in table ? table.name : [table.path], action, run);
    case "clone":
      return cloneTable("name" in table ? table.name : ["delta", table.path], action, run);
  }
}

/** It describes tables of other formats too, and any folder that is given as a string. */
async function describeDetail(target: DeltaTarget, run: Run): Promise<Row> {
  const { log, entry } = await find(target, "DESCRIBE DETAIL", run);
  const name = entry && fullName(entry).join(".");
  if (entry && !isDelta(entry))
    return otherDetail({ ...entry, name, description: entry.comment ?? "", location: qualified(log.path) });
  if ((await log.list()).latest !== undefined) return detail(log, name);
  if ("name" in target) throw notADeltaTable(log.path);
  if (await log.context.storage.status(log.path)) return otherDetail({ location: target.path });
  throw deltaError("DELTA_FILE_NOT_FOUND", `${target.path} does not exist.`, { path: target.path });
}
