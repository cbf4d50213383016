import * as pb from "../../../gen/delta/connect/commands_pb.js";
import { illegalArgumentError } from "../../errors/query-error.js";
import { parseName } from "../../parser/index.js";
import type { Command } from "../../plan/command.js";
import type { Properties } from "../../plan/command-parts.js";
import type { DeltaAction } from "../../plan/delta-command.js";
import { isAbsolutePath } from "../../storage/paths.js";
import type { DecodeContext } from "../context.js";
import { nothingChosen } from "../invalid-plan.js";
import { decodeMessage } from "../wire/decode.js";
import { decodeCreation } from "./creation.js";
import { decodeAsOf, decodeTable } from "./tables.js";

export async function decodeDeltaCommand(bytes: Uint8Array, context: DecodeContext): Promise<Command> {
  const { case: kind, value } = decodeMessage(pb.DeltaCommandSchema, bytes).commandType;
  if (!kind) throw nothingChosen("DeltaCommand");
  if (kind === "createDeltaTable") return decodeCreation(value, context.parseOptions.settings);
  const name = await decodeTable(value.table, context);
  const doing = (action: DeltaAction): Command => ({ kind: "delta", table: { name }, action });
  const setting = (properties: Properties): Command => ({
    kind: "alterTable",
    object: "TABLE",
    name,
    change: { kind: "setProperties", properties },
  });
  switch (kind) {
    case "cloneTable":
      return doing(cloning(value));
    case "vacuumTable":
      return doing({ kind: "vacuum", retainHours: value.retentionHours });
    case "generate":
      return doing({ kind, mode: value.mode });
    case "upgradeTableProtocol":
      return setting({
        "delta.minReaderVersion": String(value.readerVersion),
        "delta.minWriterVersion": String(value.writerVersion),
      });
    case "addFeatureSupport":
      return setting({ [`delta.feature.${value.featureName}`]: "supported" });
    case "dropFeatureSupport":
      return doing({ kind: "dropFeature", feature: value.featureName, truncateHistory: !!value.truncateHistory });
  }
}

function cloning({ target, isShallow, replace, properties, versionOrTimestamp }: pb.CloneTable): DeltaAction {
  if (!isShallow) throw illegalArgumentError("DELTA_UNSUPPORTED_DEEP_CLONE", "Delta Lake makes only shallow clones.");
  const name = isAbsolutePath(target) ? ["delta", target] : parseName(target);
  const ifExists = replace ? "replace" : "fail";
  return { kind: "clone", asOf: decodeAsOf(versionOrTimestamp), name, ifExists, properties };
}
