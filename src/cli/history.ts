import { readFileSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { onOneLine } from "./statements.js";

export const HISTORY_SIZE = 1000;

/** What was typed in the shell, a whole statement to an entry. The terminal by itself would keep single lines. */
export class History {
  private readonly file = process.env.EMBERLINE_HISTORY ?? join(homedir(), ".emberline_history");
  /** Newest first, as the terminal wants them. The file has the oldest first. */
  readonly entries = this.load();
  private recalled: string[] = [];

  /** Replaces the contents of readline's history, to which it has just added a single line, with whole statements. */
  adopt(recalled: string[]): void {
    this.recalled = recalled;
    recalled.splice(0, recalled.length, ...this.entries);
  }

  add(typed: string): void {
    const whole = onOneLine(typed);
    for (const entry of whole === undefined ? typed.split("\n") : [whole]) {
      if (entry !== "" && entry !== this.entries[0]) this.entries.unshift(entry);
    }
    this.entries.splice(HISTORY_SIZE);
    this.adopt(this.recalled);
    try {
      writeFileSync(this.file, `${this.entries.toReversed().join("\n")}\n`, { mode: 0o600 });
    } catch {
      // The shell is still of use where the home folder cannot be written.
    }
  }

  private load(): string[] {
    try {
      return readFileSync(this.file, "utf8").split("\n").filter(Boolean).reverse().slice(0, HISTORY_SIZE);
    } catch {
      return [];
    }
  }
}
