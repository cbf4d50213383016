import * as pb from "../../../gen/delta/connect/relations_pb.js";
import { resultFields } from "../../connectors/delta/maintenance/results.js";
import { parseSchema } from "../../parser/data-type-parser.js";
import { parseExpression, parseName } from "../../parser/index.js";
import type { Command } from "../../plan/command.js";
import type { DeltaAction, DeltaCommand } from "../../plan/delta-command.js";
import type { RelationNode } from "../../plan/relation-node.js";
import { countNames, type RowChange } from "../../plan/row-change.js";
import { isAbsolutePath } from "../../storage/paths.js";
import { field, LONG, STRING } from "../../types/data-type.js";
import { quoteName } from "../../types/type-names.js";
import type { RelationDecoder } from "../context.js";
import { decodeType } from "../data-type.js";
import { nothingChosen, required } from "../invalid-plan.js";
import { structFields } from "../sources.js";
import { decodeMessage } from "../wire/decode.js";
import { decodeDelete, decodeMerge, decodeUpdate } from "./row-changes.js";
import { decodeAsOf, decodeTable } from "./tables.js";

type TableMessage = Pick<pb.Scan, "table">;

export async function decodeDeltaRelation(bytes: Uint8Array, decoder: RelationDecoder): Promise<RelationNode> {
  const { case: kind, value } = decodeMessage(pb.DeltaRelationSchema, bytes).relationType;
  const on = async ({ table }: TableMessage, action: DeltaAction): Promise<DeltaCommand> => ({
    kind: "delta",
    table: { name: await decodeTable(table, decoder) },
    action,
  });
  switch (kind) {
    case "scan":
      return { kind: "table", name: await decodeTable(value.table, decoder) };
    case "isDeltaTable":
      return rowsOf({ kind: "delta", table: { path: value.path }, action: { kind } }, decoder);
    case "describeDetail":
    case "describeHistory":
      return executed(await on(value, { kind }), decoder);
    case "restoreTable": {
      const asOf = required(decodeAsOf(value.versionOrTimestamp), "RestoreTable.version_or_timestamp");
      return executed(await on(value, { kind: "restore", asOf }), decoder);
    }
    case "optimizeTable": {
      const where = value.partitionFilters.map((text) => ({ text, node: parseExpression(text, decoder.parseOptions) }));
      const zOrderBy = value.zorderColumns.map(parseName);
      return executed(await on(value, { kind: "optimize", where, zOrderBy }), decoder);
    }
    case "convertToDelta":
      return converted(value, decoder);
    case "deleteFromTable":
      return executed(await decodeDelete(value, decoder), decoder);
    case "updateTable":
      return executed(await decodeUpdate(value, decoder), decoder);
    case "mergeIntoTable":
      return executed(await decodeMerge(value, decoder), decoder);
    case undefined:
      throw nothingChosen("DeltaRelation");
  }
}

async function rowsOf(command: Command, decoder: RelationDecoder): Promise<RelationNode> {
  return { kind: "resolved", relation: await decoder.runCommand(command) };
}

/** A question about the plan, such as its schema, gets the command's columns and runs nothing. */
async function executed(command: DeltaCommand | RowChange, decoder: RelationDecoder): Promise<RelationNode> {
  if (!decoder.onlyAnalyses) return rowsOf(command, decoder);
  const fields =
    command.kind === "delta"
      ? resultFields(command.action.kind)
      : countNames(command.operation).map((name) => field(name, LONG));
  return { kind: "localRows", fields, rows: [] };
}

/** Its one value names the table from now on. */
async function converted(message: pb.ConvertToDelta, decoder: RelationDecoder): Promise<RelationNode> {
  const { identifier, partitionSchema: schema } = message;
  const name = parseName(identifier);
  const type =
    schema.case === "partitionSchemaString"
      ? parseSchema(schema.value, decoder.parseOptions.settings)
      : schema.value && decodeType(schema.value);
  const action = { kind: "convert", partitionBy: type && structFields(type), collectStats: true } as const;
  if (!decoder.onlyAnalyses) await decoder.runCommand({ kind: "delta", table: { name }, action });
  const isPath = name.length === 2 && isAbsolutePath(name[1]);
  const rows = [[isPath ? `delta.${quoteName(name[1])}` : identifier]];
  return { kind: "localRows", fields: [field("value", STRING)], rows };
}
