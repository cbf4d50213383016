import { jsonWriter } from "../../../functions/documents/json/writer.js";
import { encodingOption } from "../../../functions/documents/options.js";
import { containsType, structType } from "../../../types/data-type.js";
import type { Format } from "../format.js";
import { loadCharset } from "../lines/charsets.js";
import { lineSeparatorOption } from "../lines/reading.js";
import { lineWriter } from "../lines/writing.js";
import { JsonReader } from "./reader.js";

export const format: Format = {
  name: "JSON",
  holds: (type) => !containsType(type, ({ kind }) => kind === "calendarInterval"),
  reader: async (options, context) => new JsonReader(options, context),

  async writer(fields, options, context) {
    const charset = await loadCharset(encodingOption(options, context.settings, "JSONOptions"));
    const line = jsonWriter(structType(fields), options, context.settings);
    const separator = lineSeparatorOption(options);
    const job = { format: "json", fields, options, settings: context.settings } as const;
    return lineWriter({ job, extension: ".json", charset, width: fields.length, separator, line }, options, context);
  },
};
