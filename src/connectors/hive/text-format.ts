import { structType } from "../../types/data-type.js";
import type { Format } from "../files/format.js";
import { fileBytes } from "../files/lines/bytes.js";
import { RAW_UTF8 } from "../files/lines/charsets.js";
import { fileLines } from "../files/lines/reading.js";
import { lineWriter } from "../files/lines/writing.js";
import { rowScan } from "../files/row-scan.js";
import { Delimiters } from "./delimiters.js";
import { valueParser } from "./text-parser.js";
import { valuePrinter } from "./text-printer.js";

/** Hive's TEXTFILE: a row on each line, with a separator for each level of nesting, and no quotes. */
export const format: Format = {
  name: "HiveText",
  holds: () => true,

  async reader(options, { settings, storage }) {
    const delimiters = new Delimiters(options);
    return {
      inferSchema: async () => undefined,
      async read(request) {
        const parsers = request.used.map((index) => valueParser(request.fields[index].type, delimiters, 1));
        const rowOf = (line: string) => {
          const cells = delimiters.split(line, 0);
          return request.used.map((index, i) => parsers[i](cells[index]));
        };
        return rowScan("HiveText files", request, {
          options,
          settings,
          async *read({ path }) {
            for await (const lines of fileLines(fileBytes(path, storage), RAW_UTF8, undefined)) yield lines.map(rowOf);
          },
        });
      },
    };
  },

  async writer(fields, options, context) {
    const print = valuePrinter(structType(fields), new Delimiters(options), 0);
    const layout = { extension: "", charset: RAW_UTF8, width: fields.length, separator: undefined, line: print };
    return lineWriter(layout, {}, context);
  },
};
