import { randomUUID } from "node:crypto";
import { create, type MessageInitShape } from "@bufbuild/protobuf";
import { anyPack } from "@bufbuild/protobuf/wkt";
import { ErrorInfoSchema } from "../../gen/google/rpc/error_details_pb.js";
import { type Status, StatusSchema } from "../../gen/google/rpc/status_pb.js";
import {
  type FetchErrorDetailsResponse_ErrorSchema,
  FetchErrorDetailsResponse_QueryContext_ContextType,
} from "../../gen/spark/connect/base_pb.js";
import { type ExceptionClass, type QueryError, UNCLASSIFIED } from "../errors/query-error.js";
import { sparkMessage } from "../errors/templates.js";
import { describeFailure, placeOf } from "../runtime/failure.js";
import type { Session } from "../runtime/session.js";
import { failureUnder } from "../runtime/settings/guards.js";
import type { ClientSession } from "./client-session.js";
import { installedTemplates } from "./installed-templates.js";

/** Clients retry other codes for minutes, so every failure of a query has this one, as with Spark. */
const INTERNAL = 13;
/** Trailers may hold 8 KiB. The message travels twice, once percent-encoded and once in base64. */
const MAX_MESSAGE_BYTES = 1200;
const MAX_PARAMETER_BYTES = 1024;

const SPARK = "org.apache.spark";
const RUNTIME = "java.lang.RuntimeException";
const ILLEGAL_ARGUMENT = "java.lang.IllegalArgumentException";
export const STREAM_FAILED_CLASS = `${SPARK}.sql.streaming.StreamingQueryException`;

/** The JVM classes of each exception, most specific first. Clients raise the first one that they know. */
const CLASSES: Record<ExceptionClass, readonly string[]> = {
  AnalysisException: [`${SPARK}.sql.AnalysisException`],
  ParseException: [`${SPARK}.sql.catalyst.parser.ParseException`, `${SPARK}.sql.AnalysisException`],
  ArithmeticException: [`${SPARK}.SparkArithmeticException`, "java.lang.ArithmeticException", RUNTIME],
  ArrayIndexOutOfBoundsException: [
    `${SPARK}.SparkArrayIndexOutOfBoundsException`,
    "java.lang.ArrayIndexOutOfBoundsException",
    RUNTIME,
  ],
  ClassNotFoundException: [`${SPARK}.SparkClassNotFoundException`, "java.lang.ClassNotFoundException"],
  ConcurrentModificationException: ["java.util.ConcurrentModificationException", RUNTIME],
  DateTimeException: [`${SPARK}.SparkDateTimeException`, "java.time.DateTimeException", RUNTIME],
  IllegalArgumentException: [`${SPARK}.SparkIllegalArgumentException`, ILLEGAL_ARGUMENT, RUNTIME],
  InvalidPlanInput: [`${SPARK}.sql.connect.common.InvalidPlanInput`, `${SPARK}.SparkException`],
  JavaException: [RUNTIME],
  NoSuchElementException: [`${SPARK}.SparkNoSuchElementException`, "java.util.NoSuchElementException", RUNTIME],
  NumberFormatException: [
    `${SPARK}.SparkNumberFormatException`,
    "java.lang.NumberFormatException",
    ILLEGAL_ARGUMENT,
    RUNTIME,
  ],
  PythonException: [`${SPARK}.api.python.PythonException`, RUNTIME],
  RuntimeException: [`${SPARK}.SparkRuntimeException`, RUNTIME],
  SparkException: [`${SPARK}.SparkException`],
  SQLException: [`${SPARK}.SparkSQLException`, "java.sql.SQLException"],
  StreamingPythonRunnerInitializationException: [
    `${SPARK}.api.python.StreamingPythonRunner$StreamingPythonRunnerInitializationException`,
  ],
  StreamingQueryException: [STREAM_FAILED_CLASS],
  UnsupportedOperationException: [
    `${SPARK}.SparkUnsupportedOperationException`,
    "java.lang.UnsupportedOperationException",
    RUNTIME,
  ],
  UpgradeException: [`${SPARK}.SparkUpgradeException`, RUNTIME],
};

/** Delta's clients know each kind of conflict by a class: ConcurrentAppendException for DELTA_CONCURRENT_APPEND. */
function classesOf({ exceptionClass, condition }: QueryError): readonly string[] {
  if (exceptionClass !== "ConcurrentModificationException" || !condition.startsWith("DELTA_"))
    return CLASSES[exceptionClass];
  const words = condition.split(".")[0].split("_").slice(1);
  const name = words.map((word) => word[0] + word.slice(1).toLowerCase()).join("");
  return [
    `io.delta.exceptions.${name}Exception`,
    "io.delta.exceptions.DeltaConcurrentModificationException",
    ...CLASSES[exceptionClass],
  ];
}

/** The one error that the service throws. `status` is what goes over the wire. */
export class ServiceError extends Error {
  override readonly name = "ServiceError";
  readonly status: Status;
  override readonly cause: QueryError;

  constructor(failure: QueryError, client?: ClientSession, clientType = "") {
    const cause = client ? failureUnder(client.session.settings, failure) : failure;
    const words = client && wordsFor(clientType, cause, client.session);
    super(describeFailure(cause, words));
    this.cause = cause;
    const message = clip(this.message, MAX_MESSAGE_BYTES);
    const classes = classesOf(cause);
    const metadata: Record<string, string> = { classes: JSON.stringify(classes) };
    const parameters = JSON.stringify(cause.parameters);
    const parametersFit = Buffer.byteLength(parameters) <= MAX_PARAMETER_BYTES;
    if (cause.sqlState) metadata.sqlState = cause.sqlState;
    const errorClass = conditionFor(clientType, cause.condition);
    if (errorClass) metadata.errorClass = errorClass;
    if (parametersFit) metadata.messageParameters = parameters;
    // An id costs the client a round trip, so it gets one only when there is more to fetch.
    if (client && (cause.span || cause.callSite || message !== this.message || !parametersFit)) {
      metadata.errorId = randomUUID();
      client.errors.set(metadata.errorId, cause);
      if (words) WORDS.set(cause, words);
    }
    const info = create(ErrorInfoSchema, { reason: classes[0], domain: SPARK, metadata });
    this.status = create(StatusSchema, { code: INTERNAL, message, details: [anyPack(ErrorInfoSchema, info)] });
  }
}

/** The words in which an error was first reported, for a client that fetches its details. */
const WORDS = new WeakMap<QueryError, string>();

/** Programs that use PySpark match on Spark's words, so they get those of the PySpark that the server can find. */
function wordsFor(clientType: string, error: QueryError, { runtime }: Session): string | undefined {
  if (!/\bpython\//.test(clientType) || error.condition.startsWith("EMBERLINE_")) return undefined;
  const templates = installedTemplates(runtime.options.python);
  return templates && sparkMessage(error, templates);
}

/** The JVM client words a condition from its own templates and fails on one it lacks. With none, it keeps our text. */
function conditionFor(clientType: string, condition: string): string | undefined {
  if (condition === UNCLASSIFIED) return undefined;
  return /\bscala\//.test(clientType) && /^(EMBERLINE|_LEGACY)_/.test(condition) ? undefined : condition;
}

function clip(text: string, maxBytes: number): string {
  const bytes = Buffer.from(text);
  return bytes.length <= maxBytes
    ? bytes.toString()
    : `${bytes.toString("utf8", 0, maxBytes).replace(/\uFFFD$/, "")}...`;
}

export function errorDetails(
  error: QueryError,
  clientType = "",
): MessageInitShape<typeof FetchErrorDetailsResponse_ErrorSchema> {
  const { sqlState, parameters: messageParameters } = error;
  const errorClass = conditionFor(clientType, error.condition);
  return {
    errorTypeHierarchy: [...classesOf(error)],
    message: describeFailure(error, WORDS.get(error)),
    sparkThrowable: { errorClass, messageParameters, sqlState, queryContexts: queryContexts(error) },
  };
}

/** Spark gives these no context, and PySpark logs every error that has one. */
const HAS_NO_CONTEXT =
  /^(PARSE_SYNTAX_ERROR|INVALID_IDENTIFIER|FIELD_NOT_FOUND|INVALID_EXTRACT_BASE_FIELD_TYPE|MISSING_AGGREGATION|EMBERLINE_)/;

function queryContexts(error: QueryError) {
  const { span, callSite } = error;
  if (HAS_NO_CONTEXT.test(error.condition)) return [];
  const place = placeOf(error);
  const summary = place ? `${place}\n` : "";
  if (span) {
    const { text, start, end } = span;
    return [{ startIndex: start, stopIndex: end - 1, fragment: text.slice(start, end), summary }];
  }
  const contextType = FetchErrorDetailsResponse_QueryContext_ContextType.DATAFRAME;
  return callSite ? [{ contextType, fragment: callSite.fragment, callSite: callSite.location, summary }] : [];
}
