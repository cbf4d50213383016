import type { Argument, NamedArgument } from "../../functions/arguments.js";
import type { Binder } from "../../functions/definition.js";
import { literal } from "../../functions/literal.js";
import type { Expression } from "../../plan/expression.js";
import { INTEGER } from "../../types/data-type.js";
import { ignoresLengths } from "../../types/settings.js";

const COMPARISONS = new Set(["=", "!=", "<=>", "<", "<=", ">", ">=", "in"]);
const CHAR_LENGTH = /"__CHAR_VARCHAR_TYPE_STRING":\s*"char\((\d+)\)[" ]/;

type Args = readonly (Argument | NamedArgument)[];

/** When a CHAR column is compared with constants or other CHAR columns, all are first padded to the longest. */
export function withCharPadding(name: string, args: Args, binder: Binder): Args {
  if (ignoresLengths(binder.settings)) return args;
  if (!COMPARISONS.has(name) || !(name === "in" ? args.slice(0, 1) : args).some((arg) => charLength(arg) !== undefined))
    return args;
  const strings = args.filter((arg): arg is Expression => "type" in arg && arg.type.kind === "string");
  const lengths = strings.flatMap(
    (arg) => charLength(arg) ?? (binder.isConstant(arg) ? [...String(binder.constant(arg) ?? "")].length : []),
  );
  if (lengths.length + args.filter((arg) => "type" in arg && arg.type.kind === "null").length < args.length)
    return args;
  const longest = lengths.reduce((a, b) => Math.max(a, b));
  const padded = new Map<unknown, Expression>();
  for (const [i, arg] of strings.entries()) {
    if (lengths[i] === longest) continue;
    padded.set(arg, {
      ...binder.call("rpad", arg, literal(longest, INTEGER)),
      display: arg.display,
      nullable: arg.nullable,
    });
  }
  return args.map((arg) => padded.get(arg) ?? arg);
}

function charLength(arg: Args[number]): number | undefined {
  const digits = arg.kind === "column" ? CHAR_LENGTH.exec(arg.metadata ?? "")?.[1] : undefined;
  return digits === undefined ? undefined : Number(digits);
}
