// What runs here has its bytecode in the cache that start-up reads. Any other function is compiled at its first call.
import { randomUUID } from "node:crypto";
import { create, type DescMessage, type MessageInitShape } from "@bufbuild/protobuf";
import * as pb from "../../gen/spark/connect/base_pb.js";
import type { ExpressionSchema } from "../../gen/spark/connect/expressions_pb.js";
import type { RelationSchema } from "../../gen/spark/connect/relations_pb.js";
import { writeArrow } from "../arrow/write.js";
import { decodeMessage } from "../protocol/wire/decode.js";
import { encodeMessage } from "../protocol/wire/encode.js";
import { field, INTEGER, STRING } from "../types/data-type.js";

type Relation = MessageInitShape<typeof RelationSchema>;
type Expression = MessageInitShape<typeof ExpressionSchema>;

const column = (unparsedIdentifier: string): Expression => ({
  exprType: { case: "unresolvedAttribute", value: { unparsedIdentifier } },
});
const ONE: Expression = { exprType: { case: "literal", value: { literalType: { case: "integer", value: 1 } } } };

function typicalQueries(): Relation[] {
  const rows = { length: 1, columns: [[1], ["a"]] };
  const data = writeArrow([field("id", INTEGER), field("name", STRING)], [rows], "UTC");
  const input: Relation = {
    common: { planId: 1n },
    relType: { case: "localRelation", value: { data, schema: "id int, name string" } },
  };
  const sum: Expression = {
    exprType: { case: "unresolvedFunction", value: { functionName: "+", arguments: [column("id"), ONE] } },
  };
  return [
    { relType: { case: "range", value: { end: 1n, step: 1n } } },
    { relType: { case: "project", value: { input, expressions: [column("name"), sum] } } },
    { relType: { case: "sql", value: { query: "SELECT id, 'a' AS name FROM range(2) WHERE id > 0" } } },
  ];
}

const sent = <D extends DescMessage>(schema: D, message: MessageInitShape<D>) =>
  decodeMessage(schema, encodeMessage(schema, create(schema, message)));

/** Answers what a client asks first. It opens no port, and writes no file. */
export async function warmUp(): Promise<void> {
  await import("../server/grpc-server.js");
  const service = new (await import("../server/service.js")).ConnectService({
    settings: new Map([["spark.emberline.engine", "auto"]]),
  });
  const [sessionId, { signal }] = [randomUUID(), new AbortController()];
  const operation = { opType: { case: "get" as const, value: { keys: ["spark.sql.session.timeZone"] } } };
  await service.config(sent(pb.ConfigRequestSchema, { sessionId, operation }));
  for (const value of typicalQueries()) {
    const request = sent(pb.ExecutePlanRequestSchema, { sessionId, plan: { opType: { case: "root", value } } });
    for await (const response of service.executePlan(request, signal))
      encodeMessage(pb.ExecutePlanResponseSchema, response);
  }
  await service.close();
}
