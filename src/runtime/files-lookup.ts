import type { NamedRelation } from "../analyzer/context.js";
import type { Name } from "../catalog/entries.js";
import { emptyLocation, noTimeTravel } from "../catalog/errors.js";
import { analysisError } from "../errors/query-error.js";
import type { Options } from "../plan/relation-node.js";
import { isAbsolutePath } from "../storage/paths.js";
import { isEnabled } from "../types/settings.js";
import type { Run } from "./name-lookup.js";

/** ``parquet.`path` `` */
export async function filesNamed(
  name: Name,
  options: Options,
  { session, signal }: Run,
): Promise<NamedRelation | undefined> {
  if (name.length !== 2 || !isEnabled(session.settings, "spark.sql.runSQLOnFiles", true)) return undefined;
  const { isSourceName, readSource } = await import("../connectors/index.js");
  const isIceberg = name[0].toLowerCase() === "iceberg" && isAbsolutePath(name[1]);
  if (isIceberg || session.catalog.dataSources.has(name[0].toLowerCase())) {
    const detail = `The data source ${name[0]} cannot be queried by a path.`;
    throw analysisError("UNSUPPORTED_DATASOURCE_FOR_DIRECT_QUERY", detail, { dataSourceType: name[0] });
  }
  if (!isSourceName(name[0]) || name[0].toLowerCase() === "iceberg") return undefined;
  if (name[1] === "") throw emptyLocation();
  if (travelsInTime(options) && name[0].toLowerCase() !== "delta") throw noTimeTravel(name);
  const relation = await readSource(
    { kind: "read", format: name[0], paths: [name[1]], options },
    session.fileContext(signal),
  );
  return { qualifier: [], kind: "relation", relation };
}

export function travelsInTime({ versionasof, timestampasof }: Options): boolean {
  return versionasof !== undefined || timestampasof !== undefined;
}
