import { pathToFileURL } from "node:url";
import type { MessageInitShape } from "@bufbuild/protobuf";
import type * as pb from "../../gen/spark/connect/base_pb.js";
import type { Relation as RelationMessage } from "../../gen/spark/connect/relations_pb.js";
import { parseClientSchema } from "../parser/data-type-parser.js";
import { isDeterministic } from "../plan/fingerprint.js";
import type { Plan, Relation } from "../plan/plan.js";
import { allOperators } from "../plan/references.js";
import { isStreaming, requireBatch } from "../plan/streams.js";
import { expressionsOf, someExpression } from "../plan/traversal.js";
import { encodeType } from "../protocol/data-type.js";
import { invalidPlan, required } from "../protocol/invalid-plan.js";
import { decodeRelation, rootOf } from "../protocol/relation.js";
import { structFields } from "../protocol/sources.js";
import { isRepeatable } from "../runtime/equal-queries.js";
import { planDigest } from "../runtime/plan-digest.js";
import { fieldsOf, schemaDdl, schemaTree } from "../runtime/schema-text.js";
import type { Session } from "../runtime/session.js";
import { structType } from "../types/data-type.js";
import { SPARK_VERSION } from "../types/settings.js";
import { typeFromJson } from "../types/type-json.js";
import { decodeContext } from "./decode-context.js";

type Answer = MessageInitShape<typeof pb.AnalyzePlanResponseSchema>["result"];

/** By their numbers in the protocol. */
const EXPLAIN_MODES = [undefined, "simple", "extended", "codegen", "cost", "formatted"] as const;
const NOT_STORED = { useDisk: false, useMemory: false, useOffHeap: false, deserialized: false, replication: 1 };
const DEFAULT_LEVEL = { ...NOT_STORED, useDisk: true, useMemory: true, deserialized: true };

export async function answerAnalysis(
  question: pb.AnalyzePlanRequest["analyze"],
  session: Session,
  signal: AbortSignal,
): Promise<Answer> {
  const context = { ...decodeContext(session, signal), onlyAnalyses: true };
  const decode = (message: RelationMessage | undefined) => decodeRelation(message, context);
  const analyze = async (plan: pb.Plan | undefined) => session.analyze(await decode(rootOf(plan)), signal);
  const fields = async (plan: pb.Plan | undefined) =>
    fieldsOf(await session.analyze(await decode(rootOf(plan)), signal, "columns"));
  const cacheKeyOf = async (message: RelationMessage | undefined) => {
    const planId = planIdOf(message);
    return session.cache.levelOf(planId) ? planId : session.cache.keyOf(planId, await decode(message));
  };
  const { case: kind, value } = question;
  switch (kind) {
    case "schema":
      return { case: kind, value: { schema: encodeType(structType(await fields(value.plan))) } };
    case "explain": {
      const { explainText } = await import("../runtime/explain.js");
      const mode = EXPLAIN_MODES[value.explainMode] ?? "simple";
      return {
        case: kind,
        value: { explainString: await explainText(await decode(rootOf(value.plan)), mode, session, signal) },
      };
    }
    case "treeString":
      return { case: kind, value: { treeString: schemaTree(await fields(value.plan), value.level) } };
    case "isLocal": {
      const { plan } = await analyze(value.plan);
      const source = rootOf(value.plan).relType.case;
      return {
        case: kind,
        value: { isLocal: plan.kind === "rows" && (source === "localRelation" || source === "sql") },
      };
    }
    case "isStreaming":
      return { case: kind, value: { isStreaming: isStreaming((await analyze(value.plan)).plan) } };
    case "inputFiles":
      return { case: kind, value: { files: inputFiles(requireBatch(await analyze(value.plan))) } };
    case "sparkVersion":
      return { case: kind, value: { version: SPARK_VERSION } };
    case "ddlParse":
      return { case: kind, value: { parsed: encodeType(parseClientSchema(value.ddlString, session.settings)) } };
    case "jsonToDdl":
      return { case: kind, value: { ddlString: schemaDdl(structFields(typeFromJson(value.jsonString))) } };
    case "semanticHash":
      return { case: kind, value: { result: planDigest(await analyze(value.plan)).readInt32LE() } };
    case "sameSemantics": {
      const [first, second] = [await analyze(value.targetPlan), await analyze(value.otherPlan)];
      const [firstId, secondId] = [value.targetPlan, value.otherPlan].map((plan) => rootOf(plan).common?.planId);
      const isCertain = isTransparent(first) || (firstId !== undefined && firstId === secondId);
      return { case: kind, value: { result: isCertain && planDigest(first).equals(planDigest(second)) } };
    }
    case "persist": {
      const query = await decode(value.relation);
      const shared = isRepeatable(query, requireBatch(await session.analyze(query, signal, "plan")))
        ? query
        : undefined;
      const key = session.cache.keyOf(planIdOf(value.relation), query);
      if (!session.cache.levelOf(key)) session.analysed.keepOnly(query);
      session.cache.persist(key, value.storageLevel ?? DEFAULT_LEVEL, shared);
      return { case: kind, value: {} };
    }
    case "unpersist":
      await session.cache.unpersist(await cacheKeyOf(value.relation));
      return { case: kind, value: {} };
    case "getStorageLevel":
      return {
        case: kind,
        value: { storageLevel: session.cache.levelOf(await cacheKeyOf(value.relation)) ?? NOT_STORED },
      };
    case undefined:
      throw invalidPlan("UNKNOWN_ANALYZE_METHOD", "The request asks no question that this server knows.", {
        other: "ANALYZE_NOT_SET",
      });
  }
}

function planIdOf(message: RelationMessage | undefined): bigint {
  return required(message?.common?.planId, "RelationCommon.plan_id");
}

function sourceOf(operator: Plan) {
  return operator.kind === "scan" ? operator.scan : operator.kind === "external" ? operator.source : undefined;
}

export function inputFiles({ plan }: Relation): string[] {
  const files = [...allOperators(plan, { subqueries: true })].flatMap((operator) => sourceOf(operator)?.files ?? []);
  return [...new Set(files)].map((path) => pathToFileURL(path).href);
}

/**
 * Whether a plan's digest covers all that it does, which is not so for files, Python and random values. Like Spark, we
 * may call equal plans different, but never the reverse.
 */
function isTransparent({ plan }: Relation): boolean {
  const operators = [...allOperators(plan, { subqueries: true })];
  const expressions = operators.flatMap(expressionsOf);
  const callsOut = expressions.some((expression) => someExpression(expression, ({ kind }) => kind === "external"));
  return !operators.some(sourceOf) && !callsOut && expressions.every(isDeterministic);
}
