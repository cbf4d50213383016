import type { Properties } from "../../../plan/command-parts.js";
import { SPARK_VERSION } from "../../../types/settings.js";
import type { ContentFile } from "../manifests/content-file.js";
import type { Snapshot } from "../metadata/table-metadata.js";
import { partitionKey } from "../partitioning/partition-type.js";

type Measure = (file: ContentFile) => number;
const files =
  (content: ContentFile["content"]): Measure =>
  (file) =>
    Number(file.content === content);
const records =
  (content: ContentFile["content"]): Measure =>
  (file) =>
    file.content === content ? file.records : 0;

/** What is counted, the word for its loss, and whether a running total is kept. */
const MEASURES: readonly (readonly [name: string, lost: string, hasTotal: boolean, of: Measure])[] = [
  ["data-files", "deleted", true, files("data")],
  ["records", "deleted", true, records("data")],
  ["files-size", "removed", true, ({ size }) => size],
  ["delete-files", "removed", true, ({ content }) => Number(content !== "data")],
  ["position-delete-files", "removed", false, files("positionDeletes")],
  ["equality-delete-files", "removed", false, files("equalityDeletes")],
  ["position-deletes", "removed", true, records("positionDeletes")],
  ["equality-deletes", "removed", true, records("equalityDeletes")],
];

export function summaryOf(
  added: readonly ContentFile[],
  removed: readonly ContentFile[],
  manifests: Readonly<Record<"created" | "kept" | "replaced", number>>,
  parent: Snapshot | undefined,
): Properties {
  const summary = new Map(Object.entries(manifests).map(([fate, count]) => [`manifests-${fate}`, count]));
  for (const [name, lost, hasTotal, of] of MEASURES) {
    const [gain, loss] = [added, removed].map((some) => some.reduce((sum, file) => sum + of(file), 0));
    if (gain > 0) summary.set(`added-${name}`, gain);
    if (loss > 0) summary.set(`${lost}-${name}`, loss);
    // A total that an earlier writer did not keep cannot be taken up again.
    const total = (parent ? Number(parent.summary?.[`total-${name}`]) : 0) + gain - loss;
    if (hasTotal && total >= 0) summary.set(`total-${name}`, total);
  }
  summary.set("changed-partition-count", new Set([...added, ...removed].map(partitionKey)).size);
  const texts = Object.fromEntries([...summary].map(([key, count]) => [key, String(count)]));
  return { ...texts, "engine-name": "spark", "engine-version": SPARK_VERSION, "app-name": "emberline" };
}
