import { randomUUID } from "node:crypto";
import { createBinder } from "../../evaluator/binder.js";
import { integerOption } from "../../functions/documents/options.js";
import { type Column, newColumn } from "../../plan/expression.js";
import type { Relation } from "../../plan/plan.js";
import type { Options } from "../../plan/relation-node.js";
import type { Staging } from "../../storage/file-system.js";
import { STRING } from "../../types/data-type.js";
import type { Settings } from "../../types/settings.js";
import type { FileWriter } from "./format.js";
import { partitionFolder } from "./partition-names.js";

import type { FileWrite } from "./write.js";

/** Adds the text by which each key names a folder. */
export function withKeyText(data: Relation, keys: readonly Column[], options: Options, settings: Settings): Relation {
  if (keys.length === 0) return data;
  const binder = createBinder({ ...settings, timeZone: options.timezone ?? settings.timeZone });
  const definitions = keys.map((source) => ({
    column: newColumn(source.display, STRING, true),
    expression: binder.cast(source, STRING),
  }));
  const columns = [...data.columns, ...definitions.map(({ column }) => column)];
  return { plan: { kind: "compute", input: data.plan, definitions }, columns };
}

/**
 * Writes all files into the staging folder. Gives the partition folders that got any. The keys are the partition columns
 * and then, if the query asks for partitions of its own, the number of the task that Spark would give the row to.
 */
export async function writePartFiles(
  data: Relation,
  keys: readonly Column[],
  writer: FileWriter,
  staging: Staging,
  { partitionBy, options, onFile }: FileWrite,
  settings: Settings,
): Promise<string[]> {
  const job = randomUUID();
  const folders = new Set<string>();
  const counts = new Map<string, number>();
  const stemOf = (folder: string, task: string | null) =>
    `${folder && `${folder}/`}part-${(task ?? "0").padStart(5, "0")}-${job}${folder ? "." : "-"}c`;
  const newFile = (texts: readonly (string | null)[]) => {
    const folder = partitionFolder(partitionBy, texts.slice(0, partitionBy.length));
    const stem = stemOf(folder, texts[partitionBy.length]);
    const count = counts.get(stem) ?? 0;
    counts.set(stem, count + 1);
    folders.add(folder);
    const path = `${stem}${String(count).padStart(3, "0")}${writer.extension}`;
    onFile?.(path);
    return staging.newFile(path);
  };
  const limit = integerOption(
    options,
    "maxRecordsPerFile",
    Number(settings.overrides["spark.sql.files.maxRecordsPerFile"] ?? 0),
  );
  const { scratch } = staging;
  await writer.write({
    relation: withKeyText(data, keys, options, settings),
    keyTypes: keys.map(({ type }) => type),
    keepsOrder: keys.length > partitionBy.length,
    maxRowsPerFile: limit > 0 ? limit : undefined,
    scratch,
    newFile,
  });
  // Spark's first task makes a file even for no rows.
  if (partitionBy.length === 0 && !counts.has(stemOf("", null)))
    await writer.write({
      relation: { columns: data.columns, plan: { kind: "rows", columns: data.columns, rows: [] } },
      scratch,
      newFile,
    });
  return [...folders];
}
