import type { SparkSession } from "./session.js";
import type { Operand } from "./typing/columns.js";
import { kindOf } from "./values/input.js";

/** What may stand in a SQL template: a value, a column's name as `F.col`, a DataFrame as a table, or more SQL. */
export type TemplateValue = Operand | SqlFragment | { readonly sparkSession: SparkSession };

/** A piece of SQL with its values, for use in `spark.sql` templates. `sql` makes one. */
export class SqlFragment {
  /**
   * One more than there are values, which stand between them and are never fragments.
   * @internal
   */
  readonly texts: readonly string[];
  /** @internal */
  readonly values: readonly unknown[];
  /** Keeps other objects from passing for fragments. */
  declare private readonly brand: never;

  /** @internal */
  constructor(pieces: readonly (string | undefined)[], members: readonly unknown[]) {
    const [texts, values]: [string[], unknown[]] = [[""], []];
    const append = (text: string) => texts.push(`${texts.pop()}${text}`);
    for (const [i, piece] of pieces.entries()) {
      if (piece === undefined) throw new TypeError("The template has an invalid escape. Write \\\\ for \\.");
      append(piece);
      const member = members[i];
      if (member instanceof SqlFragment) {
        append(member.texts[0]);
        for (const [at, value] of member.values.entries()) {
          values.push(value);
          texts.push(member.texts[at + 1]);
        }
      } else if (i < members.length) {
        values.push(member);
        texts.push("");
      }
    }
    this.texts = texts;
    this.values = values;
  }
}

function fragment(texts: TemplateStringsArray, ...values: TemplateValue[]): SqlFragment {
  // A string here would be run as SQL, which is what templates are there to prevent.
  if (!Array.isArray(texts) || !("raw" in texts)) throw new TypeError("Use sql as a tag, as in sql`a = 1`.");
  return new SqlFragment(texts, values);
}

function join(items: Iterable<TemplateValue>, separator: SqlFragment = new SqlFragment([", "], [])): SqlFragment {
  if (typeof items !== "object" || !items?.[Symbol.iterator])
    throw new TypeError(`sql.join takes a list, not ${kindOf(items)}.`);
  if (!(separator instanceof SqlFragment)) throw new TypeError("A separator is a fragment, such as sql` AND `.");
  const members = [...items].flatMap((item, i) => (i === 0 ? [item] : [separator, item]));
  if (members.length === 0) throw new RangeError("SQL has no empty list. Leave the clause out, or use array_contains.");
  return new SqlFragment(new Array(members.length + 1).fill(""), members);
}

/**
 * Makes a piece of SQL for another template. `sql.join` lists values, names or fragments, with commas by default.
 * @example
 * const inShops = sql`shop IN (${sql.join(["a", "b"])})`;
 * await spark.sql`SELECT * FROM ${sales} WHERE ${inShops}`.show();
 */
export const sql: {
  (texts: TemplateStringsArray, ...values: TemplateValue[]): SqlFragment;
  join(items: Iterable<TemplateValue>, separator?: SqlFragment): SqlFragment;
} = Object.assign(fragment, { join });
