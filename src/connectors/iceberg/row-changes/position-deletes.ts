import { freshUse } from "../../../analyzer/names/scope.js";
import { computed, defined, projected, unionAll } from "../../../analyzer/plan-builder.js";
import { createBinder } from "../../../evaluator/binder.js";
import { ascending } from "../../../plan/expression.js";
import type { Plan, Relation } from "../../../plan/plan.js";
import { INTEGER, STRING } from "../../../types/data-type.js";
import { encodeUtf8 } from "../../../types/utf8.js";
import { valueByFile } from "../../files/file-scan.js";
import type { ChangedRows } from "../../row-level.js";
import { FILE } from "../manifests/avro-schemas.js";
import { type ContentFile, DELETED_PATH, DELETED_POSITION, referencedFile } from "../manifests/content-file.js";
import { byId } from "../manifests/writing.js";
import { TABLE_SETTINGS } from "../metadata/values.js";
import { deletedPositions } from "../read/deletes.js";
import type { FileTask } from "../read/planning.js";
import { type NewFile, writeFiles } from "../write/data-files.js";
import type { IcebergTransaction } from "../write/transaction.js";

/**
 * Gives each touched file one delete file, which lists its changed rows and replaces the earlier ones that were for it
 * alone. `id` is what `changed` calls a file.
 */
export async function writePositionDeletes(
  touched: readonly (FileTask & { readonly id: number })[],
  changed: ChangedRows,
  transaction: IcebergTransaction,
): Promise<{ added: ContentFile[]; replaced: ContentFile[] }> {
  if (touched.length === 0) return { added: [], replaced: [] };
  const { table } = transaction;
  const binder = createBinder(TABLE_SETTINGS);
  const places = new Array<number | null>(touched[touched.length - 1].id + 1).fill(null);
  for (const [place, { id }] of touched.entries()) places[id] = place;
  const own = freshUse({ plan: changed.plan, columns: [changed.file, changed.position] });
  const [id, row] = own.columns;
  const old: Plan = { kind: "filter", input: own.plan, condition: binder.call("isnotnull", id) };
  const parts: Relation[] = [
    projected(old, [defined("file", valueByFile(places, INTEGER, id, binder)), defined("pos", row)]),
  ];
  const earlier = touched.flatMap(({ deletes }) =>
    deletes.filter(({ file }) => file.content === "positionDeletes" && referencedFile(file)),
  );
  if (earlier.length > 0) parts.push(await deletedPositions(earlier, touched, table, table.context.run.signal));
  const { plan, columns } = unionAll(parts);
  const [place, position] = columns;
  const path = defined(
    "file_path",
    valueByFile(
      touched.map(({ file }) => file.path),
      STRING,
      place,
      binder,
    ),
  );
  const key = defined("key", binder.cast(place, STRING));
  const sorted = computed({ kind: "sort", input: plan, keys: columns.map(ascending) }, [path, key]);
  function describe([text]: readonly (string | null)[]): NewFile {
    const { spec, partition, path: location } = touched[Number(text)].file;
    const bounds = byId([DELETED_PATH.id, encodeUtf8(location)]);
    return {
      spec,
      partition,
      details: byId([FILE.content, 1], [FILE.lower_bounds, bounds], [FILE.upper_bounds, bounds]),
    };
  }
  const request = { relation: { plan: sorted, columns: [path.column, position, key.column] }, keepsOrder: true };
  const added = await writeFiles(
    request,
    { fields: [DELETED_PATH, DELETED_POSITION], suffix: "-deletes", describe },
    transaction,
  );
  return { added, replaced: earlier.map(({ file }) => file) };
}
