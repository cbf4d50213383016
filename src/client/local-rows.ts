import { create, toBinary } from "@bufbuild/protobuf";
import { LocalRelationSchema } from "../../gen/spark/connect/relations_pb.js";
import { readArrow } from "../arrow/read.js";
import { writeArrow } from "../arrow/write.js";
import { QueryError } from "../errors/query-error.js";
import { batchOfRows, batchRows } from "../types/batch.js";
import { type Field, structType } from "../types/data-type.js";
import { typeToJson } from "../types/type-json.js";
import type { Row } from "../types/value.js";
import { uploadBlobs } from "./connection/uploads.js";
import { buildPlan, completedLater, type Plan, type RelationBody } from "./plan.js";
import { readSchema, type Schema } from "./schema.js";
import type { SparkSession } from "./session.js";
import { SparkError, withSparkErrors } from "./spark-error.js";
import { recordEncoder } from "./values/encoding.js";
import { inferFields } from "./values/inference.js";
import { kindOf } from "./values/input.js";

/** Smaller data travels inside each plan that uses it. */
const MAX_INLINE_BYTES = 2 ** 20;
const CHUNK_BYTES = 16 * 2 ** 20;
/** An Arrow file is a stream between this mark and a footer. */
const ARROW_FILE = Buffer.from("ARROW1\0\0");

/** The plan of `createDataFrame`. The rows are copied at once, and uploaded when first used if they are large. */
export function localRowsPlan(
  session: SparkSession,
  data: Uint8Array | Iterable<object>,
  schema: Schema | undefined,
): Plan {
  const { fields, rows } = data instanceof Uint8Array ? arrowRows(data, schema) : encodedRows(data, schema);
  const value = { schema: typeToJson(structType(fields)), data: arrowStream(fields, rows) };
  const inline = { case: "localRelation", value } as const;
  const plan = buildPlan(session, () => inline);
  if (value.data.length <= MAX_INLINE_BYTES || session.connection.endpoint.target === undefined) return plan;
  const chunks = inChunks(fields, rows, value.data);
  return completedLater(plan, (options) =>
    upload(session, value, chunks, options?.signal).catch((error) => {
      if (takesNoUploads(error)) return inline;
      throw error;
    }),
  );
}

/** Sail has no cache of artifacts, and fails with no condition. Others may answer that the call is unimplemented. */
function takesNoUploads(error: unknown): boolean {
  return error instanceof SparkError && (error.condition === undefined || /gRPC status 12\b/.test(error.message));
}

interface LocalRows {
  readonly fields: readonly Field[];
  readonly rows: readonly Row[];
}

function arrowRows(data: Uint8Array, schema: Schema | undefined): LocalRows {
  if (schema !== undefined) throw new TypeError("Arrow data has its own schema. Use to() to give it another.");
  const isFile = ARROW_FILE.equals(data.subarray(0, ARROW_FILE.length));
  try {
    const { fields, batches } = readArrow(isFile ? data.subarray(ARROW_FILE.length) : data);
    const types = fields.map(({ type }) => type);
    return { fields, rows: batches.flatMap((batch) => batchRows(batch, types)) };
  } catch (cause) {
    throw new TypeError(
      `These bytes cannot be read as Arrow data. ${cause instanceof QueryError ? cause.detail : cause}`,
      { cause },
    );
  }
}

function encodedRows(data: Iterable<object>, schema: Schema | undefined): LocalRows {
  if (typeof data !== "object" || !data?.[Symbol.iterator])
    throw new TypeError(`Rows are an array, another iterable or the bytes of Arrow data, not ${kindOf(data)}.`);
  const records = [...data];
  const fields = schema === undefined ? inferredFields(records) : readSchema(schema).fields;
  const encode = recordEncoder(fields);
  const rows = Array.from(records, (record, i) => {
    const row = encode(record);
    if (!row) throw new TypeError(`Row ${i} must be an object, or an array of ${fields.length} values.`);
    return row;
  });
  return { fields, rows };
}

function inferredFields(records: readonly object[]): Field[] {
  if (records.length === 0) throw new TypeError("A DataFrame with no rows needs a schema.");
  if (records.some((record) => typeof record !== "object" || record === null || Array.isArray(record))) {
    throw new TypeError("Without a schema, every row must be an object.");
  }
  return inferFields(records);
}

function arrowStream(fields: readonly Field[], rows: readonly Row[]): Uint8Array {
  return withSparkErrors(() => writeArrow(fields, [batchOfRows(rows, fields.length)]));
}

function inChunks(fields: readonly Field[], rows: readonly Row[], whole: Uint8Array): Uint8Array[] {
  if (whole.length <= CHUNK_BYTES) return [whole];
  const size = Math.ceil((rows.length * CHUNK_BYTES) / whole.length);
  const count = Math.ceil(rows.length / size);
  return Array.from({ length: count }, (_, i) => arrowStream(fields, rows.slice(i * size, (i + 1) * size)));
}

async function upload(
  session: SparkSession,
  whole: { schema: string; data: Uint8Array },
  chunks: readonly Uint8Array[],
  signal: AbortSignal | undefined,
): Promise<RelationBody> {
  // Servers before Spark 4.1 take only one blob.
  if (/^(3\.|4\.0\.)/.test(await session.version({ signal }))) {
    const blob = toBinary(LocalRelationSchema, create(LocalRelationSchema, whole));
    const [hash] = await uploadBlobs(session.connection, [blob], signal);
    return { case: "cachedLocalRelation", value: { hash } };
  }
  const [schemaHash, ...dataHashes] = await uploadBlobs(
    session.connection,
    [Buffer.from(whole.schema), ...chunks],
    signal,
  );
  return { case: "chunkedCachedLocalRelation", value: { schemaHash, dataHashes } };
}
