import type { CommonInlineUserDefinedFunction } from "../../gen/spark/connect/expressions_pb.js";
import type {
  CommonInlineUserDefinedDataSource,
  CommonInlineUserDefinedTableFunction,
} from "../../gen/spark/connect/relations_pb.js";
import { unsupported } from "../errors/query-error.js";
import { parseClientSchema } from "../parser/data-type-parser.js";
import type { PythonFunction } from "../plan/python-function.js";
import type { DecodeContext } from "./context.js";
import { decodeType } from "./data-type.js";
import { nothingChosen, required } from "./invalid-plan.js";
import { underSettings } from "./local-relation.js";

/** A data source is a pickled class, like a table function, but has no evaluation type. */
export function decodeDataSource({ name, dataSource }: CommonInlineUserDefinedDataSource): PythonFunction {
  if (!dataSource.case) throw nothingChosen("CommonInlineUserDefinedDataSource");
  const { command, pythonVer: pythonVersion } = dataSource.value;
  return { name, command, evalType: 0, pythonVersion, deterministic: false };
}

export function decodePythonFunction(
  message: CommonInlineUserDefinedFunction | CommonInlineUserDefinedTableFunction | undefined,
  context: DecodeContext,
): PythonFunction {
  const { functionName: name, deterministic, function: body } = required(message, "Relation.func");
  if (!body.case) throw nothingChosen("CommonInlineUserDefinedFunction");
  if (body.case === "scalarScalaUdf" || body.case === "javaUdf") throw unsupported("Scala and Java functions");
  const { command, evalType, pythonVer: pythonVersion } = body.value;
  const type =
    body.case === "pythonUdf" ? required(body.value.outputType, "PythonUDF.output_type") : body.value.returnType;
  const { settings } = context.parseOptions;
  const returnType =
    type &&
    underSettings(
      decodeType(type, (text) => parseClientSchema(text, settings)),
      settings,
    );
  return { name, command, evalType, returnType, pythonVersion, deterministic };
}
