import { containsType, type Field, structType } from "../../../types/data-type.js";
import { hasEngineNames } from "../column-names.js";
import type { Format } from "../format.js";
import { ParquetReader } from "./reader.js";
import { withStandInNames } from "./repeated-names.js";
import { parquetWriter } from "./writer.js";

export const format: Format = {
  name: "Parquet",
  numbersRows: true,
  holdsShapes: true,
  holds: (type) => !containsType(type, ({ kind }) => kind === "calendarInterval"),
  reader: async (options, context) => new ParquetReader(options, context),
  async writer(fields, options, context) {
    const writerFor = (named: readonly Field[]) => parquetWriter(named, options, context);
    return hasEngineNames(structType(fields)) ? writerFor(fields) : withStandInNames(fields, writerFor);
  },
};
