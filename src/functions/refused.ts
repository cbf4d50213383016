/** Spark's functions that Emberline leaves out. Each feature completes "Emberline does not support …". */
export const REFUSED_FUNCTIONS: readonly { readonly feature: string; readonly names: readonly string[] }[] = [
  { feature: "JVM reflection", names: ["java_method", "reflect", "try_reflect"] },
  { feature: "Protobuf functions", names: ["from_protobuf", "to_protobuf"] },
  { feature: "the logs of Python workers", names: ["python_worker_logs"] },
  { feature: "metric views", names: ["measure"] },
];

/** The feature that a function of Spark's belongs to, if Emberline refuses it. */
export function refusedFunction(name: string): string | undefined {
  const wanted = name.toLowerCase();
  const matches = (pattern: string) =>
    pattern.endsWith("*") ? wanted.startsWith(pattern.slice(0, -1)) : wanted === pattern;
  return REFUSED_FUNCTIONS.find(({ names }) => names.some(matches))?.feature;
}
