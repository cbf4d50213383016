import type { DecodeContext } from "../protocol/context.js";
import { DecodedRelations } from "../protocol/decoded-relations.js";
import { invalidPlan } from "../protocol/invalid-plan.js";
import type { Session } from "../runtime/session.js";

export interface RequestContext extends DecodeContext {
  readonly session: Session;
  readonly signal: AbortSignal;
}

/** Lets the plans of one request reach what the session holds. */
export function decodeContext(session: Session, signal: AbortSignal): RequestContext {
  const frames = session.classicFrames;
  return {
    session,
    signal,
    parseOptions: session.parseOptions(),
    decoded: new DecodedRelations(session.settings),
    blob(hash) {
      const blob = session.artifacts.get(`cache/${hash}`);
      if (blob) return blob;
      throw invalidPlan("CANNOT_FIND_CACHED_LOCAL_RELATION", `The local data ${hash} was never uploaded.`, { hash });
    },
    async checkpoint(dfId) {
      const rows = await session.checkpoints.rows(dfId, (relation) => session.keep(relation, signal));
      if (rows) return rows;
      throw invalidPlan("DATAFRAME_NOT_FOUND", `The session has no checkpoint ${dfId}.`, { dfId, sessionId: "" });
    },
    classic: frames && {
      originOf: (planId, column) => frames.originOf(planId, column),
      bindViews: (node, planId) => frames.bindViews(node, planId, { session, signal }),
    },
    async deltaTableName(table) {
      const { deltaTableName } = await import("../runtime/commands/delta/targets.js");
      return deltaTableName(table, { session, signal });
    },
    runCommand: (command) => session.runCommand(command, signal),
    async runCatalogCall(call, planId) {
      const { runCatalogCall } = await import("../runtime/commands/catalog-calls.js");
      return runCatalogCall(call, planId, { session, signal });
    },
  };
}
