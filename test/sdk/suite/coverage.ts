import { F, sdk } from "../sdk.js";

/** The exported classes, and those whose instances users get from a session or a DataFrame. */
function publicClasses(spark) {
  const frame = spark.range(1);
  const table = sdk.DeltaTable.forName(spark, "t");
  const instances = [
    ...[table.merge(frame, "true"), table.optimize(), sdk.DeltaTable.create(spark)],
    ...[spark.conf, spark.catalog, spark.read, spark.udf, spark.sql("SELECT 1"), sdk.Window],
    ...[frame.na, frame.stat, frame.write, frame.writeTo("t"), frame.mergeInto("t", F.lit(true)), frame.groupBy()],
    ...[spark.streams, frame.writeStream],
  ];
  const classes = new Set(Object.values(sdk).filter((value) => typeof value === "function" && value !== sdk.sql));
  for (const instance of instances) classes.add(instance.constructor);
  for (const known of classes) {
    const parent = Object.getPrototypeOf(known);
    if (parent.prototype && parent !== Error) classes.add(parent);
  }
  return classes;
}

/** Notes which methods and getters have not been called since. */
export function watchMethods(spark) {
  const unused = new Set<string>();
  const originals = [];
  for (const { name, prototype } of publicClasses(spark)) {
    for (const key of Reflect.ownKeys(prototype).filter((key) => key !== "constructor")) {
      const descriptor = Object.getOwnPropertyDescriptor(prototype, key);
      const [label, slot] = [`${name}.${String(key)}`, descriptor.get ? "get" : "value"];
      const watched = function (...args) {
        unused.delete(label);
        return descriptor[slot].apply(this, args);
      };
      unused.add(label);
      originals.push([prototype, key, descriptor]);
      Object.defineProperty(prototype, key, { ...descriptor, [slot]: watched });
    }
  }
  const restore = () => {
    for (const [prototype, key, descriptor] of originals) Object.defineProperty(prototype, key, descriptor);
  };
  return { unused, count: unused.size, restore };
}
