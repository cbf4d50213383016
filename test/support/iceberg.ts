import { realpathSync } from "node:fs";
import { join } from "node:path";
import { HadoopOperations } from "../../src/connectors/iceberg/catalogs/hadoop-operations.js";
import { IcebergTable } from "../../src/connectors/iceberg/index.js";
import { FILE } from "../../src/connectors/iceberg/manifests/avro-schemas.js";
import { writeFiles } from "../../src/connectors/iceberg/write/data-files.js";
import { commitSnapshot } from "../../src/connectors/iceberg/write/snapshots.js";
import { IcebergTransaction } from "../../src/connectors/iceberg/write/transaction.js";
import { Session } from "../../src/runtime/session.js";
import { folderWith } from "./files.js";
import { withServer } from "./session.js";

/** The settings of a Hadoop catalog named `ice`. */
export function icebergCatalog(warehouse: string): Record<string, string> {
  return {
    "spark.sql.catalog.ice": "org.apache.iceberg.spark.SparkCatalog",
    "spark.sql.catalog.ice.type": "hadoop",
    "spark.sql.catalog.ice.warehouse": warehouse,
  };
}

/** Like `withServer`, with that catalog. By default its warehouse is a new folder. */
export function withIceberg(work, warehouse = realpathSync(folderWith()), settings = {}) {
  const all = new Map(Object.entries({ ...icebergCatalog(warehouse), ...settings }));
  return withServer({ settings: all }, (sql) => work(sql, warehouse));
}

/** Commits a file of equality deletes to `db.t`, as Flink would. Neither Spark nor pyiceberg writes them. */
export function deleteByValues(warehouse, names, query, { specId = 0, partition = [] } = {}) {
  return withServer({}, async (_, runtime) => {
    const [session, { signal }] = [new Session(runtime, "tester"), new AbortController()];
    const context = session.fileContext(signal);
    const operations = new HadoopOperations("ice.db.t", join(warehouse, "db/t"), context.storage);
    const table = new IcebergTable(operations, await operations.refresh(), context);
    const fields = names.map((name) => table.schema.fields.find((field) => field.name === name));
    const details = new Map().set(FILE.content, 2).set(
      FILE.equality_ids,
      fields.map(({ id }) => id),
    );
    const describe = () => ({ spec: table.specById(specId), partition, details });
    const transaction = new IcebergTransaction(table);
    const added = await writeFiles({ relation: await session.sql(query, signal) }, { fields, describe }, transaction);
    await commitSnapshot(transaction, { operation: "delete", added });
  });
}
