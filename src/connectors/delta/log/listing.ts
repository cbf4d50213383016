import { deltaError } from "../errors.js";

export interface Checkpoint {
  readonly version: number;
  /** The names of its parts. */
  readonly files: readonly string[];
}

/** What is in `_delta_log`, oldest first. Checkpoints that lack a part are left out. */
export interface LogListing {
  readonly commits: readonly number[];
  readonly checkpoints: readonly Checkpoint[];
  /** Undefined if there is no table. */
  readonly latest: number | undefined;
}

const CHECKPOINT = /^(\d{20})\.checkpoint\.(?:parquet|\d{10}\.(\d{10})\.parquet|[\w-]+\.(?:json|parquet))$/;

export function logFileName(version: number, extension = "json"): string {
  return `${String(version).padStart(20, "0")}.${extension}`;
}

/** `names` are sorted. */
export function parseListing(names: readonly string[]): LogListing {
  const commits: number[] = [];
  const found = new Map<string, { version: number; files: string[]; parts: number }>();
  for (const name of names) {
    if (/^\d{20}\.json$/.test(name)) {
      commits.push(Number(name.slice(0, 20)));
      continue;
    }
    const [, version, parts] = CHECKPOINT.exec(name) ?? [];
    if (!version) continue;
    const key = parts ? `${version} ${parts}` : name;
    const checkpoint = found.get(key) ?? { version: Number(version), files: [], parts: Number(parts ?? 1) };
    checkpoint.files.push(name);
    found.set(key, checkpoint);
  }
  const checkpoints = [...found.values()].filter(({ files, parts }) => files.length === parts);
  const latest = Math.max(commits.at(-1) ?? -1, checkpoints.at(-1)?.version ?? -1);
  return { commits, checkpoints, latest: latest < 0 ? undefined : latest };
}

/** The versions after one and up to another, all of which must have a commit. */
export function commitsBetween({ commits }: LogListing, after: number, last: number): number[] {
  const found = commits.filter((version) => version > after && version <= last);
  if (found.length === last - after) return found;
  const missing = after + 1 + [...found, -1].findIndex((version, i) => version !== after + 1 + i);
  throw notContiguous(missing, found, after + 1, last);
}

export function notContiguous(missing: number, found: readonly number[], first: number, last: number) {
  return deltaError("DELTA_VERSIONS_NOT_CONTIGUOUS", `The Delta log lacks ${logFileName(missing)}.`, {
    versionList: found.join(", "),
    startVersion: String(first),
    endVersion: String(last),
    versionToLoad: String(last),
  });
}

/** The oldest version that the log can still rebuild. */
export function earliestVersion({ commits, checkpoints }: LogListing): number {
  return commits[0] === 0 ? 0 : (checkpoints[0]?.version ?? 0);
}
