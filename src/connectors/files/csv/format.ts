import { cellJoiner, csvWriter } from "../../../functions/documents/csv/writer.js";
import { encodingOption, flagOption, invalidOption } from "../../../functions/documents/options.js";
import { isNested } from "../../../types/data-type.js";
import type { Row } from "../../../types/value.js";
import type { Format } from "../format.js";
import { loadCharset } from "../lines/charsets.js";
import { lineWriter } from "../lines/writing.js";
import { CsvReader } from "./reader.js";
import { csvLineSeparator } from "./records.js";

export const format: Format = {
  name: "CSV",
  repeatsNames: true,
  holds: (type, use) =>
    !isNested(type) &&
    type.kind !== "null" &&
    type.kind !== "calendarInterval" &&
    (type.kind !== "variant" || use === "read"),

  reader: async (options, context) =>
    new CsvReader(options, await loadCharset(encodingOption(options, context.settings, "CSVOptions")), context),

  async writer(fields, options, context) {
    const charset = await loadCharset(encodingOption(options, context.settings, "CSVOptions"));
    const header = flagOption(options, "header", false)
      ? cellJoiner(options)(fields.map(({ name }) => name))
      : undefined;
    const write = csvWriter(fields, options, context.settings);
    const { extension = "csv" } = options;
    if (!/^[a-zA-Z]+$/.test(extension)) throw invalidOption("extension", extension, "letters only");
    const line = (row: Row) => write(row) || undefined;
    return lineWriter(
      {
        job: { format: "csv", fields, options, settings: context.settings },
        extension: `.${extension}`,
        charset,
        width: fields.length,
        header,
        separator: csvLineSeparator(options),
        line,
      },
      options,
      context,
    );
  },
};
