import { notAllowed } from "./local/access.js";
import { isWithin, parseUri, withUsualScheme } from "./paths.js";

/** What `--allow-path` leaves open: local folders, places in stores, and databases. */
export class AllowList {
  readonly folders: string[] = [];
  /** JDBC URLs, as they were written. */
  readonly databases: string[] = [];
  private readonly stores: string[] = [];

  constructor(entries: readonly string[]) {
    for (const entry of entries) {
      const uri = parseUri(entry);
      if (/^jdbc:sqlite:/i.test(entry)) this.folders.push(entry.replace(/^jdbc:sqlite:(file:)?/i, ""));
      else if (/^jdbc:/i.test(entry)) this.databases.push(entry);
      else if (!uri || uri.scheme === "file") this.folders.push(uri?.path ?? entry);
      else this.stores.push(withUsualScheme(`${uri.scheme}://${uri.authority}${uri.path}`));
    }
  }

  checkStore(path: string): void {
    if (!this.stores.some((root) => isWithin(withUsualScheme(path), root)))
      throw notAllowed(path, " Add it with --allow-path.");
  }
}
