import type { Expression } from "../../plan/expression.js";
import { BOOLEAN, type DataType } from "../../types/data-type.js";
import { quoteType } from "../../types/type-names.js";
import type { CallBinder } from "../definition.js";
import { literal } from "../literal.js";
import { requireArray } from "./operands.js";

type Args = readonly Expression[];

export const present = (type: DataType) => ({ type, nullable: false });
export const maybeNull = (type: DataType) => ({ type, nullable: true });

/** The lambda parameter that stands for an element of the first argument. */
export function elementParameter(args: Args, binder: CallBinder) {
  const { element, containsNull } = requireArray(args, 0, binder);
  return { type: element, nullable: containsNull };
}

/** The second argument must be a lambda that gives a boolean. Nothing is cast to one. */
export function requirePredicate(args: Args, binder: CallBinder): Args {
  const [collection, predicate] = args;
  const { kind } = predicate.type;
  if (kind === "boolean") return args;
  if (kind !== "null" || predicate.kind !== "lambda") throw binder.unexpectedType(1, quoteType(BOOLEAN));
  // Spark puts a NULL in the place of one that has no type, and names it as a lambda with no index.
  const variables = ", namedlambdavariable()".repeat(collection.type.kind === "map" ? 2 : 1);
  return [
    collection,
    {
      ...predicate,
      body: literal(null, BOOLEAN),
      type: BOOLEAN,
      nullable: true,
      display: `lambdafunction(NULL${variables})`,
    },
  ];
}

/** A result is NULL only where a collection is, whatever the lambda gives. */
export function anyCollectionNullable(args: Args): boolean {
  return args.some((arg) => arg.kind !== "lambda" && arg.nullable);
}
