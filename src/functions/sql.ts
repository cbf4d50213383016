import { internalError } from "../errors/query-error.js";

/** Text, a nested fragment, or the number of a placeholder. */
type Part = string | Sql | number;

/**
 * A fragment of DuckDB's SQL. It is no string, so that a user's text cannot become SQL by mistake: that goes in as a
 * literal. `docs/architecture.md` lists how the engine holds each type.
 */
class Sql {
  readonly #parts: readonly Part[];
  /** The length of the text, in which a placeholder counts for nothing. */
  readonly length: number = 0;

  constructor(parts: readonly Part[]) {
    this.#parts = parts;
    for (const part of parts) if (typeof part !== "number") this.length += part.length;
  }

  /** The number of each placeholder, as often as it stands here. */
  placeholders(): number[] {
    return this.#flattened().filter((part) => typeof part === "number");
  }

  /** Replaces the placeholders, from the left. */
  filled(fragmentFor: (placeholder: number) => Sql): Sql {
    return new Sql(this.#flattened().map((part) => (typeof part === "number" ? fragmentFor(part) : part)));
  }

  /** Whether this is one word, such as a column's name. */
  isWord(): boolean {
    return this.#flattened().every((part) => typeof part === "string" && /^\w+$/.test(part));
  }

  render(): string {
    const flat = this.#flattened();
    if (flat.length > 1) throw internalError("A placeholder was left in the engine's SQL.");
    return flat.join("");
  }

  toString(): never {
    throw internalError("A SQL fragment was used as a string. Its template needs the `sql` tag.");
  }

  /** Texts and placeholders in turn. It keeps its own stack, since a plan can be thousands of operators deep. */
  #flattened(): (string | number)[] {
    const flat: (string | number)[] = [];
    const pending: Part[] = [this];
    let text = "";
    for (let part = pending.pop(); part !== undefined; part = pending.pop()) {
      if (typeof part === "string") text += part;
      else if (typeof part === "object") for (let i = part.#parts.length; i-- > 0; ) pending.push(part.#parts[i]);
      else {
        flat.push(text, part);
        text = "";
      }
    }
    return [...flat, text];
  }
}

export type { Sql };

type Item = Sql | number | bigint | boolean;

/** A list is joined with commas. */
type Hole = Item | readonly Item[];

function partOf(hole: Hole): Part {
  if (hole instanceof Sql) return hole;
  if (Array.isArray(hole)) return separated(hole, ", ");
  if (typeof hole === "number" || typeof hole === "bigint" || typeof hole === "boolean") return String(hole);
  throw internalError(`A SQL fragment cannot hold a value of type ${typeof hole}.`);
}

function separated(items: readonly Item[], separator: Part): Sql {
  const parts: Part[] = [];
  for (const item of items) {
    if (parts.length > 0) parts.push(separator);
    parts.push(partOf(item));
  }
  return new Sql(parts);
}

/** Makes a fragment, as in sql`round(${value}, ${places})`. */
export function sql(texts: TemplateStringsArray, ...holes: readonly Hole[]): Sql {
  const parts: Part[] = [texts[0]];
  for (let i = 0; i < holes.length; i++) parts.push(partOf(holes[i]), texts[i + 1]);
  return new Sql(parts);
}

/** The only way in for a string. It must be our own word, such as an operator or a generated name, or be escaped. */
sql.raw = (text: string): Sql => new Sql([text]);

sql.join = (fragments: readonly Sql[], separator: Sql): Sql => separated(fragments, separator);

/** True where there are no conditions. It adds no parentheses, so a condition with OR needs its own. */
sql.and = (conditions: readonly Sql[]): Sql => (conditions.length > 0 ? separated(conditions, " AND ") : sql`true`);

/** Stands for a fragment that is not made yet. */
sql.placeholder = (number: number): Sql => new Sql([number]);
