import { literal } from "../../functions/literal.js";
import type { Expression } from "../../plan/expression.js";
import type { CallNode, ExpressionNode } from "../../plan/expression-node.js";
import { STRING } from "../../types/data-type.js";
import type { Site } from "../names/site.js";
import { resolveItems } from "./expressions.js";

/** `struct(a, b)` and `(a, b)`, whose fields take their names from how the arguments were written. */
export function resolveStruct(calledAs: string, node: CallNode, site: Site): Expression {
  const members = node.args.flatMap((arg) =>
    resolveItems(arg, site).map((item) => ({
      ...item,
      name: arg.kind === "cast" ? undefined : (item.name ?? keyOf(arg, item.expression)),
    })),
  );
  const pairs = members.flatMap(({ name, expression }, i) => [literal(name ?? `col${i + 1}`, STRING), expression]);
  const struct = site.env.binder.call("named_struct", ...pairs);
  if (calledAs !== "struct") return struct;
  return { ...struct, display: `struct(${members.map(({ expression }) => expression.display).join(", ")})` };
}

/**
 * The field name for an argument such as `m['k']`. SQL uses any string key, and a DataFrame only a struct's field name.
 */
function keyOf(node: ExpressionNode, value: Expression): string | undefined {
  const key = node.kind === "extract" && node.key.kind === "literal" ? node.key.value : undefined;
  const isNamed = node.span !== undefined || (value.kind === "call" && value.name.includes("struct"));
  return typeof key === "string" && isNamed ? key : undefined;
}
