import QuickLru from "quick-lru";

/** As in Spark, a cached view follows what this server commits to its table, and not what others do. */
const lastCommits = new QuickLru<string, string>({ maxSize: 4096 });

export function noteOwnCommit(table: string, txnId: string): void {
  lastCommits.set(table, txnId);
}

export function lastOwnCommit(table: string): string | undefined {
  return lastCommits.get(table);
}
