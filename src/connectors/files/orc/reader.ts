import { booleanOption } from "../../../functions/documents/options.js";
import type { Plan } from "../../../plan/plan.js";
import type { Options } from "../../../plan/relation-node.js";
import type { Batch } from "../../../types/batch.js";
import type { DataType, Field } from "../../../types/data-type.js";
import { isEnabled } from "../../../types/settings.js";
import type { FileContext } from "../context.js";
import { failUnlessIgnored } from "../file-errors.js";
import type { FileReader, ReadRequest } from "../format.js";
import { hadoopOption } from "../hadoop-options.js";
import type { DataFile } from "../listing.js";
import { mergeSchemas } from "../merge-schemas.js";
import { batchScan } from "../row-scan.js";
import { childNamed, columnReader } from "./columns.js";
import { type OrcType, readFooter } from "./footer.js";
import { damaged } from "./protobuf.js";
import { readStripe } from "./stripe.js";
import { sqlTypeOf } from "./types.js";

const ROWS_IN_BATCH = 16_384;

export class OrcReader implements FileReader {
  constructor(
    private readonly options: Options,
    private readonly context: FileContext,
  ) {}

  async inferSchema(files: readonly DataFile[]): Promise<readonly Field[] | undefined> {
    const { settings, storage } = this.context;
    const merges = booleanOption(this.options, "mergeSchema", isEnabled(settings, "spark.sql.orc.mergeSchema"));
    let merged: DataType | undefined;
    for (const file of files.filter(({ size }) => size > 0)) {
      const footer = await readFooter(file, storage).catch((error) =>
        failUnlessIgnored(error, file.path, this.options, settings, "CANNOT_READ_FILE_FOOTER"),
      );
      // Hive writes a file with no columns for no rows.
      if (!footer?.root.names.length) continue;
      const schema = sqlTypeOf(footer.root, settings);
      merged = merged ? mergeSchemas(merged, schema, settings) : schema;
      if (!merges) break;
    }
    return merged?.kind === "struct" ? merged.fields : undefined;
  }

  async read(request: ReadRequest): Promise<Plan> {
    return batchScan("ORC files", request, {
      options: this.options,
      settings: this.context.settings,
      read: (file) => this.batches(file, request),
    });
  }

  private async *batches(file: DataFile, request: ReadRequest): AsyncIterable<Batch> {
    const { settings, storage } = this.context;
    const footer = await readFooter(file, storage);
    if (footer.root.kind !== "struct") throw damaged("its rows are not structs");
    const columns = this.usedColumns(footer.root, request);
    const present = columns.filter((column) => column !== undefined);
    for (const info of footer.stripes) {
      const stripe = await readStripe(file.path, footer, info, present, storage);
      const reading = { stripe, settings, isJulian: footer.isJulian };
      const readers = request.used.map((place, i) => columnReader(columns[i], request.fields[place].type, reading));
      for (let left = info.rows; left > 0; left -= ROWS_IN_BATCH) {
        const length = Math.min(left, ROWS_IN_BATCH);
        yield { length, columns: readers.map((read) => read(length)) };
      }
    }
  }

  /** Older versions of Hive named the columns `_col0`, `_col1` and so on. Those go by their places. */
  private usedColumns(root: OrcType, { fields, used }: ReadRequest): (OrcType | undefined)[] {
    const { settings } = this.context;
    const isForced = hadoopOption(this.options, "orc.force.positional.evolution", settings)?.toLowerCase() === "true";
    if (!isForced && !root.names.every((name) => name.startsWith("_col")))
      return used.map((place) => childNamed(root, fields[place], settings));
    if (root.names.length > fields.length) throw damaged("it has more columns than the schema, and no names for them");
    return used.map((place) => root.children.at(place));
  }
}
