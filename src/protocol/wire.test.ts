import { create, toBinary } from "@bufbuild/protobuf";
import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { RelationSchema } from "../../gen/spark/connect/relations_pb.js";
import { answerOrRefusal, damaged, fuzzing } from "../../test/support/arbitrary.js";
import {
  call,
  column,
  connect,
  expression,
  literal,
  query,
  range,
  relation,
  sql,
} from "../../test/support/messages.js";
import { writeArrow } from "../arrow/write.js";
import { ConnectService } from "../server/service.js";
import { batchOfRows } from "../types/batch.js";
import { field, INTEGER, STRING } from "../types/data-type.js";
import { decodeMessage } from "./wire/decode.js";
import { KnownRelations } from "./wire/known-relations.js";

const service = new ConnectService();
afterAll(() => service.close());

const encode = (init) => toBinary(RelationSchema, create(RelationSchema, init));

function wrap(fieldNumber, body) {
  const head = [(fieldNumber << 3) | 2];
  for (let rest = body.length; rest > 0; rest >>= 7) head.push((rest & 127) | (rest > 127 ? 128 : 0));
  return Buffer.concat([Buffer.from(head), body]);
}

/** `range(3).limit(2).limit(2)…`, written by hand because the library's encoder recurses. */
function limits(count) {
  let bytes = encode(range(3));
  for (let i = 0; i < count; i++) bytes = wrap(8, Buffer.concat([wrap(1, bytes), Buffer.from([16, 2])]));
  return bytes;
}

test("a plan far deeper than the stack decodes whole", () => {
  let message = decodeMessage(RelationSchema, limits(9000));
  let depth = 0;
  for (; message.relType.value.limit === 2; depth++) message = message.relType.value.input;
  expect([depth, message.relType.value.end]).toEqual([9000, 3n]);
});

test("a plan past the limit is refused", () => {
  expect(() => decodeMessage(RelationSchema, limits(11_000))).toThrow("EMBERLINE_LIMIT_EXCEEDED");
});

test("a damaged plan gives a schema or a Spark error", async () => {
  const data = writeArrow([field("a", INTEGER), field("s", STRING)], [batchOfRows([[1, "x"]], 2)]);
  const frameSpec = {
    frameType: 1,
    lower: { boundary: { case: "unbounded", value: true } },
    upper: { boundary: { case: "value", value: literal("integer", 1) } },
  };
  const expressions = [
    call("hypot", column("a"), literal("decimal", { value: "1.5", precision: 3, scale: 1 })),
    expression("cast", { expr: column("s"), castToType: { case: "typeStr", value: "decimal(5,2)" } }),
    expression("window", {
      windowFunction: call("sum", column("id")),
      orderSpec: [{ child: column("a"), direction: 1 }],
      frameSpec,
    }),
    literal("array", {
      elementType: { kind: { case: "long", value: {} } },
      elements: [{ literalType: { case: "long", value: 1n } }],
    }),
  ];
  const left = relation("localRelation", { data, schema: "a INT, s STRING" }, 1n);
  const join = relation("join", {
    left,
    right: sql("SELECT 1 id WHERE 'a' LIKE 'a%'"),
    joinType: 3,
    joinCondition: call("==", column("a"), column("id")),
  });
  const bytes = encode(relation("project", { input: join, expressions }));
  const client = connect(service);
  const schemaOf = (bytes) => client.analyze("schema", { plan: query(decodeMessage(RelationSchema, bytes)) });
  expect((await schemaOf(bytes)).schema.kind.value.fields).toHaveLength(4);
  await fc.assert(
    fc.asyncProperty(damaged(bytes), (input) => answerOrRefusal(() => schemaOf(input))),
    fuzzing(1000),
  );
});

test("a relation that was sent before is the same message, and one that differs in a single byte is not", () => {
  const known = new KnownRelations();
  const inputOf = (bytes) => decodeMessage(RelationSchema, wrap(8, wrap(1, bytes)), known).relType.value.input;
  const first = inputOf(limits(200));
  expect(inputOf(limits(201)).relType.value.input).toBe(first);
  expect(inputOf(limits(200).fill(7, limits(200).length - 1)).relType.value.limit).toBe(7);
  expect(first.relType.value.limit).toBe(2);
});
