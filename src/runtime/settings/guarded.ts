import { isCollated } from "../../types/collation/collated-types.js";
import { containsType, type DataType, isNested, isTimestamp } from "../../types/data-type.js";
import {
  all,
  any,
  calls,
  failsWith,
  has,
  hasExpression,
  hasNode,
  hasOperator,
  isClassicSession,
  type Reach,
  reads,
} from "./reach.js";
import type { Shape } from "./table.js";

const isKind = (kind: DataType["kind"]) => (type: DataType) => type.kind === kind;
const isDatetime = (type: DataType) => type.kind === "date" || isTimestamp(type);
const hasType = (test: (type: DataType) => boolean) => hasExpression(({ type }) => containsType(type, test));
const castsToString = (test: (type: DataType) => boolean) =>
  hasExpression(
    (call) => call.kind === "call" && call.type.kind === "string" && /cast$/.test(call.name) && test(call.args[0].type),
  );
const hasColumnMetadata = (key: string): Reach =>
  any(
    hasExpression((column) => column.kind === "column" && !!column.metadata?.includes(key)),
    hasOperator((step) => "columns" in step && step.columns.some(({ metadata }) => metadata?.includes(key))),
  );

const TABLE_DEFINITION = has("createTable", "createTableLike", "saveTable", "alterTable");
const WRITE = has("insert", "saveTable", "writeToTable", "saveFiles", "createTable");
const STORED_TABLE = any(
  TABLE_DEFINITION,
  has("insert", "writeToTable", "dropTable", "createDatabase", "showDatabases", "showTables", "showCatalogs"),
  all(has("table"), reads(/./)),
);
const PARTITION_SPEC = any(
  hasNode((node) => "partition" in node && node.partition !== undefined),
  has("addPartitions", "dropPartitions", "renamePartition", "recoverPartitions"),
);
const SUBQUERY = any(
  hasExpression(({ kind }) => kind === "subquery"),
  hasOperator((step) => step.kind === "join" && step.lateral),
);
const SCALAR_SUBQUERY = hasExpression((query) => query.kind === "subquery" && query.test === "scalar");
const GROUPING_SETS = hasOperator((step) => step.kind === "aggregate" && step.sets !== undefined);
const PYTHON_CALL = any(
  has("pythonCall", "pythonMap", "pythonGroupMap", "pythonTableFunction"),
  hasExpression(({ kind }) => kind === "external"),
);
const JSON_INPUT = any(reads(/json/i), calls("from_json"));
const XML_INPUT = any(reads(/xml/i), calls("from_xml"));
const CHAR_COLUMN = any(
  hasColumnMetadata("__CHAR_VARCHAR_TYPE_STRING"),
  hasNode((node) => node.kind === "string" && node.bound !== undefined),
  failsWith("UNSUPPORTED_CHAR_OR_VARCHAR_AS_STRING"),
);
const COLUMN_DEFAULT = any(
  hasNode((node) => node.kind === "createTable" && !!node.definition.columns?.some((column) => column.default)),
  has("addColumns", "alterColumns"),
);
const PARQUET_VARIANT = reads(/parquet/i, isKind("variant"));

/**
 * Settings that are implemented only at their default, each with the queries that it could change. Any value may be
 * set. While it is not the default, those queries are refused and all others run.
 */
export const GUARDED: Readonly<Record<string, readonly [shape: Shape, reach: Reach]>> = {
  // Catalogs and tables
  "catalog.spark_catalog": ["builtin", STORED_TABLE],
  "defaultColumn.enabled": [true, any(COLUMN_DEFAULT, has("insert"))],
  "defaultColumn.allowedProviders": ["csv,json,orc,parquet", any(COLUMN_DEFAULT, failsWith("DEFAULT_UNSUPPORTED"))],
  "defaultColumn.useNullsForMissingDefaultValues": [true, has("insert")],
  "dropTableOnView.enabled": [true, has("dropTable")],
  "fileSource.insert.enforceNotNull": [false, has("insert", "saveTable", "writeToTable")],
  "hive.manageFilesourcePartitions": [true, any(PARTITION_SPEC, has("showPartitions"), all(has("table"), reads(/./)))],
  "insertNestedTypeCoercion.enabled": [false, failsWith("INCOMPATIBLE_DATA_FOR_TABLE")],
  "jsonGenerator.writeNullIfWithDefaultValue": [true, COLUMN_DEFAULT],
  "legacy.dataFrameWriterV2IgnorePathOption": [false, has("createTable", "writeToTable")],
  "legacy.extraOptionsBehavior.enabled": [
    false,
    hasNode((node) => node.kind === "table" && Object.keys(node.options ?? {}).length > 0),
  ],
  "legacy.keepPartitionSpecAsStringLiteral": [false, PARTITION_SPEC],
  "legacy.notReserveProperties": [
    false,
    failsWith("UNSUPPORTED_FEATURE.SET_TABLE_PROPERTY", "UNSUPPORTED_FEATURE.SET_NAMESPACE_PROPERTY"),
  ],
  "legacy.parseNullPartitionSpecAsStringLiteral": [false, PARTITION_SPEC],
  "legacy.skipTypeValidationOnAlterPartition": [false, PARTITION_SPEC],
  "legacy.useV1Command": [false, has("describeDatabase", "showTables", "showProperties", "showCreateTable")],
  "legacy.v1IdentifierNoCatalog": [false, has("describeTable", "showCreateTable", "showTablesExtended")],
  "optimizer.metadataOnly": [false, all(reads(/./), calls("min", "max", "first", "last"), has("table"))],
  "redaction.options.regex": ["(?i)url", has("describeTable", "showCreateTable", "showProperties")],
  "sources.bucketing.maxBuckets": [100000, failsWith("INVALID_BUCKET_COUNT")],
  "statistics.histogram.enabled": [false, hasNode((node) => node.kind === "describeTable" && !!node.column)],
  "statistics.ndv.maxError": ["0.05", hasNode((node) => node.kind === "analyzeTable" && !!node.columns)],
  "statistics.size.autoUpdate.enabled": [false, hasNode((node) => node.kind === "describeTable" && node.extended)],

  // CHAR and VARCHAR
  charAsVarchar: [false, CHAR_COLUMN],
  "legacy.noCharPaddingInPredicate": [false, hasColumnMetadata("__CHAR_VARCHAR_TYPE_STRING")],
  preserveCharVarcharTypeInfo: [false, CHAR_COLUMN],

  // Views and functions
  "analyzer.sqlFunctionResolution.applyConfOverrides": [true, has("createFunction")],
  "functionResolution.sessionOrder": ["second", has("createFunction")],
  // Spark then reads a view's text only as far as its first set operation, which it may take for an alias.
  "legacy.parseQueryWithoutEof": [false, all(has("createView", "alterViewQuery"), has("setOperation"))],
  "legacy.allowSessionVariableInPersistedView": [false, failsWith("INVALID_TEMP_OBJ_REFERENCE")],
  "legacy.allowTempViewCreationWithMultipleNameparts": [false, failsWith("TEMP_VIEW_NAME_TOO_MANY_NAME_PARTS")],
  "legacy.blockCreateTempTableUsingProvider": [
    false,
    hasNode((node) => node.kind === "createView" && node.query.kind === "read"),
  ],
  "legacy.persistentCatalogFirst": [false, hasNode((node) => node.kind === "call" && node.name.length === 2)],
  "legacy.storeAnalyzedPlanForView": [false, hasNode((node) => node.kind === "createView" && !!node.text)],
  "legacy.useCurrentConfigsForView": [false, hasOperator(({ kind }) => kind === "view")],
  "view.maxNestedViewDepth": [
    100,
    any(
      hasOperator(({ kind }) => kind === "view"),
      failsWith("VIEW_EXCEED_MAX_NESTED_DEPTH"),
    ),
  ],

  // Files
  "files.supportSecondOffsetFormat": [true, reads(/csv|json|xml/i, isTimestamp)],
  "json.enableExactStringParsing": [true, JSON_INPUT],
  "json.enablePartialResults": [true, JSON_INPUT],
  "legacy.allowEmptySchemaWrite": [false, failsWith("EMPTY_SCHEMA_NOT_SUPPORTED_FOR_DATASOURCE")],
  "legacy.csv.enableDateTimeParsingFallback": [null, any(reads(/csv/i, isDatetime), calls("from_csv"))],
  "legacy.json.allowEmptyString.enabled": [false, JSON_INPUT],
  "legacy.json.enableDateTimeParsingFallback": [null, any(reads(/json/i, isDatetime), calls("from_json"))],
  "legacy.nullValueWrittenAsQuotedEmptyStringCsv": [false, any(WRITE, calls("to_csv"))],
  "legacy.parquet.returnNullStructIfAllFieldsMissing": [false, reads(/parquet/i, isKind("struct"))],
  "legacy.pathOptionBehavior.enabled": [false, failsWith("_LEGACY_ERROR_TEMP_1306", "_LEGACY_ERROR_TEMP_1307")],
  "legacy.respectNullabilityInTextDatasetConversion": [false, has("parseText")],
  "legacy.useLegacyXMLParser": [false, XML_INPUT],
  "parquet.fieldId.read.enabled": [false, all(reads(/parquet/i), hasColumnMetadata("parquet.field.id"))],
  "parquet.ignoreVariantAnnotation": [false, PARQUET_VARIANT],
  "parquet.int96AsTimestamp": [true, reads(/parquet/i, isKind("timestamp"))],
  "parquet.int96TimestampConversion": [false, reads(/parquet/i, isKind("timestamp"))],
  "parquet.reader.respectUnknownTypeAnnotation.enabled": [false, reads(/parquet/i, isKind("integer"))],
  "parquet.variant.annotateLogicalType.enabled": [true, hasType(isKind("variant"))],
  "sources.binaryFile.maxLength": [2147483647, reads(/binary/i)],
  "sources.validatePartitionColumns": [true, failsWith("INVALID_PARTITION_VALUE")],
  "variant.allowReadingShredded": [true, PARQUET_VARIANT],
  "xml.variant.respectInferSchema": [true, XML_INPUT],

  // Queries
  allowNamedFunctionArguments: [true, has("namedArgument")],
  "analyzer.allowSubqueryExpressionsInLambdasOrHigherOrderFunctions": [
    false,
    failsWith("UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.HIGHER_ORDER_FUNCTION"),
  ],
  "analyzer.expandTagPassthroughDuplicates": [true, GROUPING_SETS],
  "analyzer.lowerEmptyGroupingSetToGlobalAggregate.enabled": [true, GROUPING_SETS],
  "analyzer.preferColumnOverLcaInArrayIndex": [true, all(has("extract"), has("alias"))],
  "analyzer.scalarSubqueryAllowGroupByColumnEqualToConstant": [true, SCALAR_SUBQUERY],
  "analyzer.subqueryAliasAlwaysPropagateMetadataColumns": [true, hasColumnMetadata("__metadata_col")],
  "enforceTypeCoercionBeforeUnionDeduplication.enabled": [true, has("setOperation")],
  "legacy.cteDuplicateAttributeNames": [false, has("with")],
  "legacy.groupingIdWithAppendedUserGroupBy": [false, GROUPING_SETS],
  "legacy.inSubqueryNullability": [false, hasExpression((query) => query.kind === "subquery" && query.test === "in")],
  "legacy.inlineCTEInCommands": [false, all(WRITE, has("with"))],
  "legacy.integerGroupingId": [
    false,
    any(
      calls("grouping_id"),
      hasNode((node) => node.kind === "attribute" && /^grouping__id$/i.test(node.path[0])),
    ),
  ],
  "legacy.scalarSubqueryAllowGroupByNonEqualityCorrelatedPredicate": [
    false,
    failsWith("UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY"),
  ],
  "legacy.scalarSubqueryCountBugBehavior": [false, SCALAR_SUBQUERY],
  operatorPipeSyntaxEnabled: [true, hasNode((node) => "span" in node && !!node.span?.text.includes("|>"))],
  "optimizer.decorrelateSubqueryLegacyIncorrectCountHandling.enabled": [
    false,
    all(
      SUBQUERY,
      hasOperator((operator) => operator.kind === "aggregate" && operator.keys.length > 0),
    ),
  ],
  "optimizer.decorrelateUnionOrSetOpUnderLimit.enabled": [true, SUBQUERY],
  "optimizer.scalarSubqueryUseSingleJoin": [true, SCALAR_SUBQUERY],
  retainGroupColumns: [true, all(isClassicSession, has("aggregate", "pivot"))],
  selfJoinAutoResolveAmbiguity: [true, has("join")],
  "stableDerivedColumnAlias.enabled": [
    false,
    hasNode((node) => node.kind === "select" && node.items.some(({ kind }) => !/^(alias|attribute|star)$/.test(kind))),
  ],
  "tvf.allowMultipleTableArguments.enabled": [false, failsWith("TABLE_VALUED_FUNCTION_TOO_MANY_TABLE_ARGUMENTS")],

  // Expressions
  "icu.caseMappings.enabled": [true, calls("upper", "ucase", "lower", "lcase", "initcap")],
  "legacy.allowNegativeScaleOfDecimal": [
    false,
    any(
      failsWith("NEGATIVE_SCALE_DISALLOWED"),
      hasNode(
        (node) => node.kind === "literal" && node.type.kind === "decimal" && /\dE\+?\d+BD/i.test(node.span?.text ?? ""),
      ),
    ),
  ],
  "legacy.allowZeroIndexInFormatString": [false, failsWith("INVALID_PARAMETER_VALUE.ZERO_INDEX")],
  "legacy.castComplexTypesToString.enabled": [false, castsToString(isNested)],
  "legacy.decimal.retainFractionDigitsOnTruncate": [
    false,
    hasType((type) => type.kind === "decimal" && type.precision === 38),
  ],
  "legacy.doLooseUpcast": [false, failsWith("CANNOT_UP_CAST_DATATYPE")],
  "legacy.duplicateBetweenInput": [
    false,
    all(
      calls("between"),
      hasExpression((call) => "deterministic" in call && !call.deterministic),
    ),
  ],
  "legacy.fromDayTimeString.enabled": [false, hasType((type) => /^(dayTime|calendar)Interval$/.test(type.kind))],
  "legacy.statisticalAggregate": [
    false,
    any(
      calls(..."std stddev stddev_samp variance var_samp covar_samp corr skewness kurtosis".split(" ")),
      has("describe", "summary", "covariance", "correlation"),
    ),
  ],
  "legacy.truncateForEmptyRegexSplit": [false, calls("split")],
  "legacy.typeCoercion.datetimeToString.enabled": [
    false,
    hasExpression(
      (call) =>
        call.kind === "call" &&
        call.type.kind === "boolean" &&
        !call.settings.ansi &&
        call.args.some(({ type }) => isDatetime(type)),
    ),
  ],
  "listagg.allowDistinctCastWithOrder.enabled": [true, calls("listagg", "string_agg")],
  mapZipWithUsesJavaCollections: [true, calls("map_zip_with")],
  "legacy.collationAwareHashFunctions": [false, all(calls("hash", "xxhash64"), hasType(isCollated))],
  "variant.validateUnicodeInJsonParsing": [true, hasType(isKind("variant"))],

  // Python functions
  "execution.arrow.pyspark.validateSchema.enabled": [false, has("pythonMap")],
  "execution.pyspark.python": [null, PYTHON_CALL],
  "execution.pythonUDF.arrow.legacy.fallbackOnUDT": [false, PYTHON_CALL],
  "legacy.execution.pythonUDF.pandas.conversion.enabled": [false, PYTHON_CALL],
  "legacy.execution.pythonUDTF.pandas.conversion.enabled": [false, has("pythonTableFunction", "tableFunction")],
};

/** Values that differ from the default only for tables of their own format. */
export const LIKE_DEFAULT: Readonly<Record<string, readonly string[] | undefined>> = {
  "spark.sql.catalog.spark_catalog": [
    "org.apache.spark.sql.delta.catalog.DeltaCatalog",
    "org.apache.iceberg.spark.SparkSessionCatalog",
  ],
};
