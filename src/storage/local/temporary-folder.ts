import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { withLinksResolved } from "./access.js";
import { discardPath } from "./busy-files.js";

/** A program may end without stopping its local session. */
const existing = new Set<TemporaryFolder>();
process.on("exit", () => {
  for (const folder of existing) folder.remove();
});

/** A folder of our own, made on first use. */
export class TemporaryFolder {
  private made: string | undefined;

  constructor(private readonly prefix: string) {}

  get path(): string {
    this.made ??= mkdtempSync(join(withLinksResolved(resolve(tmpdir())), this.prefix));
    existing.add(this);
    return this.made;
  }

  remove(): void {
    if (existing.delete(this) && this.made !== undefined) discardPath(this.made);
  }
}
