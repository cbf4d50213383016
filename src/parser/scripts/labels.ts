import { randomUUID } from "node:crypto";
import { scriptError } from "../../errors/script-errors.js";
import { quoteName } from "../../types/type-names.js";
import type { Cursor } from "../cursor.js";
import { atName, identifier, multipartName } from "../names.js";

type Owner = "block" | "loop" | "row";

/** The labels and FOR variables that enclose the statement being parsed. They share one set of names. */
export class Labels {
  private readonly open = new Map<string, Owner>();

  /** `name:` before a block or a loop. */
  static leading(cursor: Cursor): string | undefined {
    if (!atName(cursor) || cursor.peek(1).key !== ":") return undefined;
    if (!["BEGIN", "WHILE", "REPEAT", "LOOP", "FOR"].includes(cursor.peek(2).key)) return undefined;
    const name = identifier(cursor).toLowerCase();
    cursor.expect(":");
    return name;
  }

  /** The name after END, which may repeat the label. */
  static trailing(cursor: Cursor, label: string | undefined): void {
    if (!atName(cursor)) return;
    const name = identifier(cursor).toLowerCase();
    const endLabel = quoteName(name);
    if (label === undefined)
      throw scriptError("END_LABEL_WITHOUT_BEGIN_LABEL", `Nothing begins with the label ${endLabel}.`, { endLabel });
    const beginLabel = quoteName(label);
    if (name !== label)
      throw scriptError("LABELS_MISMATCH", `${beginLabel} is ended as ${endLabel}.`, { beginLabel, endLabel });
  }

  /** Parses what a name encloses. As in Spark, a missing name is a random one, which can show in a column's name. */
  within<T>(given: string | undefined, owner: Owner, parse: (name: string) => T): T {
    const name = given ?? randomUUID();
    const label = quoteName(name);
    if (/^(builtin|session|sys.*)$/.test(name))
      throw scriptError("LABEL_OR_FOR_VARIABLE_NAME_FORBIDDEN", `The name ${label} is reserved.`, { label });
    if (this.open.has(name))
      throw scriptError("LABEL_OR_FOR_VARIABLE_ALREADY_EXISTS", `The name ${label} is in use here.`, { label });
    this.open.set(name, owner);
    const parsed = parse(name);
    this.open.delete(name);
    return parsed;
  }

  /** The label of LEAVE or ITERATE. */
  target(cursor: Cursor, statementType: "LEAVE" | "ITERATE"): string {
    const label = multipartName(cursor).join(".").toLowerCase();
    const [owner, labelName] = [this.open.get(label), label.toUpperCase()];
    if (owner === undefined || owner === "row") {
      const detail = `${statementType} names ${label}, which labels nothing around it.`;
      throw scriptError("INVALID_LABEL_USAGE.DOES_NOT_EXIST", detail, { labelName, statementType });
    }
    if (owner === "loop" || statementType === "LEAVE") return label;
    const detail = `ITERATE names ${label}, which is a block and not a loop.`;
    throw scriptError("INVALID_LABEL_USAGE.ITERATE_IN_COMPOUND", detail, { labelName });
  }
}
