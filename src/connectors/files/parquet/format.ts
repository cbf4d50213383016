import { containsType } from "../../../types/data-type.js";
import type { Format } from "../format.js";
import { ParquetReader } from "./reader.js";
import { parquetWriter } from "./writer.js";

export const format: Format = {
  name: "Parquet",
  numbersRows: true,
  holds: (type) => !containsType(type, ({ kind }) => kind === "calendarInterval"),
  reader: async (options, context) => new ParquetReader(options, context),
  writer: async (fields, options, context) => parquetWriter(fields, options, context),
};
