import { isReservedName } from "../../connectors/registry.js";
import { analysisError } from "../../errors/query-error.js";
import type { PythonFunction } from "../../plan/python-function.js";
import type { Session } from "../session.js";

/** `spark.dataSource.register`. A Python source may replace another of its name, but none that is built in. */
export function registerDataSource(source: PythonFunction, { catalog }: Session): void {
  const provider = source.name;
  if (isReservedName(provider))
    throw analysisError("DATA_SOURCE_ALREADY_EXISTS", `The data source ${provider} is built in.`, { provider });
  catalog.dataSources.set(provider.toLowerCase(), source);
}
