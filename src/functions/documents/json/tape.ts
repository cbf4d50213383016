import type { PackedVector } from "../../../types/batch.js";
import type { Nodes, Texts } from "../../packed/routines.js";
import type { Workspace } from "../../packed/workspace.js";
import { copyValue } from "./text.js";
import { JsonTokens } from "./tokens.js";

/** A column of JSON texts, parsed once in the workspace. */
export class Tape {
  readonly roots: Nodes;
  private readonly documents: Texts;
  private readonly unusual: Uint8Array;

  constructor(
    readonly workspace: Workspace,
    column: PackedVector,
    length: number,
  ) {
    this.documents = workspace.putStrings(column, length);
    this.unusual = workspace.view(workspace.routines.allocate(length), length);
    this.roots = workspace.routines.parseJson(this.documents, length, this.unusual.byteOffset);
  }

  /** The rows that only the full parser can read, going by what has been asked of the tape so far. */
  unusualRows(): (readonly [row: number, document: string])[] {
    const rows: [number, string][] = [];
    for (let row = this.unusual.indexOf(1); row >= 0; row = this.unusual.indexOf(1, row + 1))
      rows.push([row, this.workspace.textAt(this.documents, row) ?? ""]);
    return rows;
  }

  members(nodes: Nodes, length: number, name: Uint8Array): Nodes {
    const start = this.workspace.put(name);
    return this.workspace.routines.jsonMembers(nodes, length, start, start + name.length);
  }

  /** A string's characters, and any other value as Spark copies it. */
  texts(nodes: Nodes, length: number): Texts {
    const sourceAt = this.sources(nodes, length);
    const copy = (row: number) => copyValue(tokensOf(sourceAt(row) ?? ""));
    return this.workspace.completed(this.workspace.routines.jsonTexts(nodes, length), length, copy);
  }

  /** Gives each value as it is written. */
  sources(nodes: Nodes, length: number): (row: number) => string | null {
    let sources: Texts | undefined;
    return (row) => {
      sources ??= this.workspace.routines.jsonSources(nodes, length, false);
      return this.workspace.textAt(sources, row);
    };
  }
}

/** At the first token of standard JSON. */
export function tokensOf(source: string): JsonTokens {
  const tokens = new JsonTokens(source, {});
  tokens.next();
  return tokens;
}
