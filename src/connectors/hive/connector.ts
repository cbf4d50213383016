import { analysisError, internalError, unclassifiedError, unsupported } from "../../errors/query-error.js";
import { containsType, type DataType } from "../../types/data-type.js";
import type { Settings } from "../../types/settings.js";
import { typeName } from "../../types/type-names.js";
import type { Connector } from "../connector.js";
import { fileConnector } from "../files/connector.js";
import { loadFormat } from "../files/registry.js";
import { nativeFormat } from "./options.js";
import { format as delimitedText } from "./text-format.js";

const NOT_IN_HIVE = /^(null|variant|\w+Interval)$/;

function onlyTables(operation: string): never {
  throw analysisError("_LEGACY_ERROR_TEMP_1187", `The hive source is for tables, and cannot ${operation} a path.`, {
    operation,
  });
}

/** Tables that are `STORED AS PARQUET`, `ORC` or `TEXTFILE`. The warehouse's catalog stands in for Hive's metastore. */
export const connector: Connector = {
  load: () => onlyTables("read"),
  save: () => onlyTables("write"),

  async table(table, context) {
    const { settings } = context;
    const native = nativeFormat(table.options.fileformat);
    const isMisfit = ({ kind }: DataType) =>
      NOT_IN_HIVE.test(kind) || (kind === "timestampNtz" && native !== "parquet");
    const misfit = table.fields.find(({ type }) => containsType(type, isMisfit));
    if (misfit) throw unsupported(`columns of type ${typeName(misfit.type)} in this kind of Hive table`);
    const files = fileConnector(native ? await loadFormat(native, settings) : delimitedText);
    const provider = await files.table?.(table, context);
    if (!provider) throw internalError("The connector of files serves no tables.");
    return {
      ...provider,
      async write(info) {
        // Spark writes Parquet and ORC itself, and leaves only the other kinds to Hive and its checks.
        if (!native && table.partitionBy.length > 0 && !info.staticPartition?.length) requireNonStrict(settings);
        return provider.write?.(info);
      },
    };
  },
};

function requireNonStrict({ overrides }: Settings): void {
  const key = "hive.exec.dynamic.partition.mode";
  const mode = overrides[key] ?? overrides[`spark.hadoop.${key}`] ?? overrides[`spark.${key}`];
  if (mode?.toLowerCase() === "nonstrict") return;
  throw unclassifiedError("SparkException", `Give the first partition column a value, or set ${key}=nonstrict.`);
}
