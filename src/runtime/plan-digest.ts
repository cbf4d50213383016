import { createHash } from "node:crypto";
import type { Plan, PlanOfKind, Relation, RowSource } from "../plan/plan.js";
import { allOperators, subqueriesOf } from "../plan/references.js";
import { inputsOf } from "../plan/traversal.js";

/** Such as the mark of a cached DataFrame. */
export function isNoOperation(operator: Plan): operator is PlanOfKind<"limit"> {
  return operator.kind === "limit" && operator.offset === 0 && operator.count === undefined;
}

const digests = new WeakMap<Relation, Buffer>();

/**
 * A hash of what a relation computes, whatever its columns are called. It knows code outside the plan, such as a
 * file reader or a Python function, only by its description and files, and leaves out the seeds of random calls.
 */
export function planDigest(relation: Relation): Buffer {
  const known = digests.get(relation);
  if (known) return known;
  const { operators, operatorNumbers } = numbered(relation.plan);
  const columnNumbers = new Map<unknown, number>();
  const canonical = (key: string, value: unknown): unknown => {
    if (key === "display" || key === "overrides" || key === "origin") return undefined;
    if (key === "id") return columnNumbers.get(value) ?? columnNumbers.set(value, columnNumbers.size).size - 1;
    if (typeof value === "bigint" || typeof value === "number") return Object.is(value, -0) ? "-0" : String(value);
    if (typeof value !== "object" || value === null) return value;
    if (key !== "" && operatorNumbers.has(value)) return operatorNumbers.get(value);
    if (key === "streams" && Array.isArray(value))
      return value.map((stream) => createHash("sha256").update(stream).digest("base64"));
    if (value instanceof Uint8Array) return Buffer.from(value).toString("base64");
    if ("description" in value) return [value.description, "files" in value && value.files];
    return "deterministic" in value && !value.deterministic && "name" in value ? value.name : value;
  };
  const hash = createHash("sha256");
  for (const part of [...operators, relation.columns]) hash.update(JSON.stringify(part, canonical));
  const digest = hash.digest();
  digests.set(relation, digest);
  return digest;
}

const revisedSources = new WeakMap<Relation, readonly RowSource[]>();

/** Changes when a table that the relation reads has been written to, though its plan stays the same. */
export function revisionsOf(relation: Relation): string {
  const sources =
    revisedSources.get(relation) ??
    [...allOperators(relation.plan, { subqueries: true })].flatMap((operator) =>
      operator.kind === "external" && operator.source.revision ? [operator.source] : [],
    );
  revisedSources.set(relation, sources);
  return sources.map((source) => source.revision?.()).join();
}

/** An operator that does nothing has its input's number, so that a plan keeps its digest when a cache below it goes. */
function numbered(root: Plan) {
  const operators: Plan[] = [];
  const operatorNumbers = new Map<unknown, number>();
  const add = (written: Plan) => {
    let operator = written;
    while (isNoOperation(operator)) operator = operator.input;
    const number = operatorNumbers.get(operator) ?? operators.push(operator) - 1;
    operatorNumbers.set(operator, number).set(written, number);
  };
  add(root);
  for (const operator of operators)
    for (const below of [...inputsOf(operator), ...subqueriesOf(operator).map(({ plan }) => plan)]) add(below);
  return { operators, operatorNumbers };
}
