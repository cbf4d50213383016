import { createHash } from "node:crypto";
import type { Relation } from "../plan/plan.js";
import { allOperators } from "../plan/references.js";

/**
 * A hash of what a relation computes, whatever its columns are called. It knows code outside the plan, such as a
 * file reader or a Python function, only by its description, files and revision, and leaves out the seeds of random calls.
 */
export function planDigest(relation: Relation): Buffer {
  const operators = [...allOperators(relation.plan, { subqueries: true })];
  const operatorNumbers = new Map<unknown, number>(operators.map((operator, i) => [operator, i]));
  const columnNumbers = new Map<unknown, number>();
  const canonical = (key: string, value: unknown): unknown => {
    if (key === "display" || key === "overrides" || key === "origin") return undefined;
    if (key === "id") return columnNumbers.get(value) ?? columnNumbers.set(value, columnNumbers.size).size - 1;
    if (typeof value === "bigint" || typeof value === "number") return Object.is(value, -0) ? "-0" : String(value);
    if (typeof value !== "object" || value === null) return value;
    if (key !== "" && operatorNumbers.has(value)) return operatorNumbers.get(value);
    if (value instanceof Uint8Array) return Buffer.from(value).toString("base64");
    if ("description" in value) return [value.description, "files" in value && value.files];
    return "deterministic" in value && !value.deterministic && "name" in value ? value.name : value;
  };
  const hash = createHash("sha256");
  for (const part of [...operators, relation.columns]) hash.update(JSON.stringify(part, canonical));
  for (const operator of operators) if (operator.kind === "external") hash.update(operator.source.revision?.() ?? "");
  return hash.digest();
}
