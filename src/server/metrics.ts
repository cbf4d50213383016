import type { ScanMetrics } from "../execution/metrics.js";
import type { ResponseInit } from "./responder.js";

/** What `df.executionInfo.metrics` shows: a node for the result, with one for each scan under it. */
export function encodeMetrics(resultRows: number, scans: readonly ScanMetrics[]): ResponseInit["metrics"] {
  const count = (name: string, value: number) => ({ name, value: BigInt(value), metricType: "sum" });
  const nodes = [{ name: "Result", rows: resultRows }, ...scans].map(({ name, rows, files }: ScanMetrics, id) => ({
    name,
    planId: BigInt(id),
    // The root is its own parent.
    parent: 0n,
    executionMetrics: {
      ...(rows !== undefined && { numOutputRows: count("number of output rows", rows) }),
      ...(files !== undefined && { numFiles: count("number of files read", files) }),
    },
  }));
  return { metrics: nodes };
}
