import { Malformed } from "../malformed.js";
import { type JsonDialect, JsonScanner } from "./scanner.js";

export type Token = "{" | "}" | "[" | "]" | "name" | "string" | "integer" | "float" | "true" | "false" | "null" | "end";

interface Scope {
  readonly closer: "}" | "]" | "end";
  readonly parent?: Scope;
  readonly depth: number;
  name?: string;
  isEmpty: boolean;
}

const MAX_DEPTH = 1000;

/**
 * Reads JSON a token at a time. Spark reads on after an error inside a field, and never looks past the first value,
 * so the answer for a broken record depends on the tokens and cannot be had from `JSON.parse`.
 */
export class JsonTokens {
  token: Token = "end";
  /** Where the last value or closing bracket starts. */
  start = 0;
  private readonly scanner: JsonScanner;
  private characters = "";
  /** Spark meets a fault in a double-quoted string only when it asks for the text or for the next token. */
  private stringFault: Malformed | undefined;
  private scope: Scope = { closer: "end", depth: 0, isEmpty: true };
  /** A field's value is read along with its name. */
  private pending: Token | undefined;

  constructor(
    readonly source: string,
    dialect: JsonDialect,
  ) {
    this.scanner = new JsonScanner(source, dialect);
  }

  /** Where reading has got to. */
  get position(): number {
    return this.scanner.position;
  }

  /** The characters of the last string or number. */
  get text(): string {
    if (this.token === "string") this.raiseStringFault();
    return this.characters;
  }

  /** The name of the field that the token belongs to, if it does. */
  get name(): string | undefined {
    return (this.token === "{" || this.token === "[" ? this.scope.parent : this.scope)?.name;
  }

  next(): Token {
    // After a fault between a name and its value, Spark finds no next token, and so keeps the fields that it has.
    const token = this.pending ?? (this.token === "name" ? "end" : this.scan());
    if (token !== "name") this.pending = undefined;
    if (token === "{" || token === "[") {
      if (this.scope.depth >= MAX_DEPTH) throw this.scanner.malformed("nesting is too deep");
      this.scope = {
        closer: token === "{" ? "}" : "]",
        parent: this.scope,
        depth: this.scope.depth + 1,
        isEmpty: true,
        name: undefined,
      };
    }
    this.token = token;
    return token;
  }

  /** Moves on, and tells whether there is more before the closing token. */
  nextBefore(closer: Token): boolean {
    const token = this.next();
    return token !== closer && token !== "end";
  }

  /** From the start of an object or array, moves to its end. */
  skipChildren(): void {
    if (this.token !== "{" && this.token !== "[") return;
    for (const { depth } = this.scope; this.scope.depth >= depth; ) this.next();
  }

  /** Reads the string at the token, if it is one. A fault in it is not raised again. */
  finishString(): void {
    if (this.token === "string") this.stringFault = undefined;
  }

  private raiseStringFault(): void {
    const fault = this.stringFault;
    this.stringFault = undefined;
    if (fault) throw fault;
  }

  private scan(): Token {
    const { scope, scanner } = this;
    this.raiseStringFault();
    const first = scanner.peek();
    if (first === undefined && !scope.parent) return "end";
    if (first === "}" || first === "]") {
      this.start = scanner.position;
      if (first !== scope.closer || !scope.parent) throw scanner.unexpected("a closing bracket does not match");
      scanner.position++;
      this.scope = scope.parent;
      return first;
    }
    const needsComma = !scope.isEmpty && scope.parent;
    scope.isEmpty = false;
    if (needsComma) scanner.expect(",");
    if (scope.closer !== "}") return this.value();
    scope.name = scanner.fieldName();
    this.token = "name";
    scanner.expect(":");
    this.pending = this.value();
    return "name";
  }

  private value(): Token {
    const { scanner } = this;
    const first = scanner.peek();
    this.start = scanner.position;
    if (first === "{" || first === "[") {
      scanner.position++;
      return first;
    }
    if (scanner.isQuote(first)) {
      try {
        this.characters = scanner.string();
      } catch (error) {
        if (first !== '"' || !(error instanceof Malformed)) throw error;
        this.stringFault = error;
      }
      return "string";
    }
    const number = scanner.number(!this.scope.parent);
    if (number !== undefined) {
      this.characters = number;
      return /[.eE]/.test(number) ? "float" : "integer";
    }
    const word = scanner.keyword();
    if (word === "true" || word === "false" || word === "null") return word;
    this.characters = word.replace("INF", "Infinity");
    return "float";
  }
}
