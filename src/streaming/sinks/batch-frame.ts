import { randomUUID } from "node:crypto";
import { copyOf } from "../../analyzer/names/scope.js";
import type { Scan } from "../../connectors/connector.js";
import type { ConnectorContext } from "../../connectors/context.js";
import { scanLeaf } from "../../connectors/reads.js";
import { QueryError } from "../../errors/query-error.js";
import { originOf } from "../../optimizer/rules/resolve-input-file.js";
import type { Plan, Relation } from "../../plan/plan.js";
import { sizeInBytes } from "../../plan/statistics.js";
import type { Session } from "../../runtime/session.js";

/** Computes a batch once, however many actions `foreachBatch` runs on it, and gives the id by which plans name it. */
export async function asDataFrame(rows: Relation, session: Session, signal: AbortSignal): Promise<string> {
  const origin = fileOrigin(rows.plan);
  const source = { plan: origin?.plan ?? rows.plan, columns: [...rows.columns, ...(origin?.columns ?? [])] };
  return session.checkpoints.addKept(await session.keep(source, signal), (kept) =>
    origin ? withOrigin(kept, rows.columns.length, session.fileContext(signal)) : kept,
  );
}

/** `input_file_name()` works on a batch whose rows come straight from files. */
function fileOrigin(plan: Plan): Relation | undefined {
  try {
    return originOf(plan);
  } catch (error) {
    if (error instanceof QueryError) return undefined;
    throw error;
  }
}

/** A scan of the first `width` columns, whose origin is the rest. */
function withOrigin(kept: Relation, width: number, context: ConnectorContext): Relation {
  const columns = kept.columns.map(copyOf);
  const scan: Scan = {
    bytes: sizeInBytes({ plan: kept.plan, columns: kept.columns.slice(0, width) }),
    async plan({ used }) {
      const relation = { plan: kept.plan, columns: used.map((place) => kept.columns[place]) };
      return { kind: "view", relation, columns: used.map((place) => columns[place]), shared: false };
    },
  };
  // The cache tells scans apart by their descriptions.
  const description = `micro-batch ${randomUUID()}`;
  const plan = scanLeaf(description, columns, columns.slice(width), scan, context);
  return { plan, columns: columns.slice(0, width) };
}
