import { childTypes, type DataType, type UserDefined } from "./data-type.js";

/**
 * Spark asks a JVM class which Python class it pairs with, whatever the client has said. Of the classes that ship with
 * Spark, these are the ones where the two disagree.
 */
const PYTHON_CLASSES = new Map([
  ["org.apache.spark.sql.test.ExamplePointUDT", "pyspark.testing.objects.ExamplePointUDT"],
]);

export function userDefinedType(sqlType: DataType, classes: UserDefined): DataType {
  const pythonClass = PYTHON_CLASSES.get(classes.jvmClass ?? "") ?? classes.pythonClass;
  return { ...sqlType, userDefined: { ...classes, pythonClass } };
}

/** Whether a cast would make a user-defined type, or turn one into anything but a string. Spark allows neither. */
export function changesUserDefinedType(from: DataType, to: DataType): boolean {
  if (from.kind === "null" || (to.kind === "string" && !to.userDefined)) return false;
  if (from.userDefined?.pythonClass !== to.userDefined?.pythonClass) return true;
  const targets = childTypes(to);
  return childTypes(from).some((member, i) => i < targets.length && changesUserDefinedType(member, targets[i]));
}
