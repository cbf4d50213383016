import { type Condition, type ErrorParameters, QueryError } from "../../../errors/query-error.js";
import { qualified } from "../../../storage/paths.js";
import { DOC_LINK } from "../errors.js";
import type { Actions, AddFile } from "../log/actions.js";
import { decodePath } from "../log/paths.js";

/** What a transaction has seen of its table, on which its changes may depend. */
export interface Reads {
  /** Each gives those of some files that one of its reads would have met. */
  readonly selectors: ((files: readonly AddFile[]) => Promise<readonly AddFile[]>)[];
  /** Paths as the log has them. */
  readonly files: Set<string>;
  readonly appIds: Set<string>;
}

export interface Attempt {
  readonly table: string;
  readonly reads: Reads;
  readonly actions: Actions;
  /** False if rows only move between files, so that rows which others add do not matter. */
  readonly changesData: boolean;
}

/** Fails unless an attempt would have done the same had it started after `winner`, the commit that took its version. */
export async function checkConflicts(
  { table, reads, actions, changesData }: Attempt,
  winner: Actions,
  version: number,
) {
  const operation = String(winner.commitInfo?.operation ?? "operation");
  const conflict = (condition: Condition, what: string, parameters: ErrorParameters) => {
    const detail = `A concurrent ${operation}, committed as version ${version} of ${table}, ${what}. Run the statement again.`;
    return new QueryError("ConcurrentModificationException", condition, detail, { ...parameters, docLink: DOC_LINK });
  };
  const [tableName, conflictingCommit] = [
    `delta.\`${qualified(table)}\``,
    `\n${JSON.stringify(winner.commitInfo ?? {})}`,
  ];
  const ofFiles = { operation, tableName, version: String(version) };
  if (winner.protocol && (actions.protocol || version === 0 || winner.metaData === undefined))
    throw conflict("DELTA_PROTOCOL_CHANGED", "changed its protocol", { additionalInfo: "", conflictingCommit });
  if (winner.metaData)
    throw conflict("DELTA_METADATA_CHANGED", "changed its definition", { tableName, conflictingCommit });
  for (const select of changesData ? reads.selectors : []) {
    if ((await select(winner.add.filter(({ dataChange }) => dataChange))).length > 0)
      throw conflict("DELTA_CONCURRENT_APPEND.WITHOUT_HINT", "added rows that this statement would have read", ofFiles);
  }
  const gone = new Set(winner.remove.map(({ path }) => decodePath(path, table)));
  if ([...reads.files].some((path) => gone.has(decodePath(path, table))))
    throw conflict("DELTA_CONCURRENT_DELETE_READ.WITHOUT_HINT", "removed a file that this statement read", ofFiles);
  if (actions.remove.some(({ path }) => gone.has(decodePath(path, table))))
    throw conflict(
      "DELTA_CONCURRENT_DELETE_DELETE.WITHOUT_HINT",
      "removed a file that this statement removes",
      ofFiles,
    );
  const sharesDomain = winner.domainMetadata.some(({ domain }) =>
    actions.domainMetadata.some((own) => own.domain === domain),
  );
  if (sharesDomain || winner.txn.some(({ appId }) => reads.appIds.has(appId)))
    throw conflict("DELTA_CONCURRENT_TRANSACTION", "came from the same application", { conflictingCommit });
}
