// A mount makes a local folder stand in for a place that a job names, such as `s3a://bucket/` or `/mnt/data`.
import { statSync } from "node:fs";
import { isAbsolute, join, resolve, sep } from "node:path";
import { unclassifiedError } from "../errors/query-error.js";
import { isWithin, parseUri, prefixOf, withUsualScheme } from "./paths.js";

export interface Mount {
  /** A path, or `scheme://` for every authority of a scheme, each in a folder of its name. */
  readonly point: string;
  readonly folder: string;
}

export class Mounts {
  /** The longest first, so that a mount within another wins. */
  readonly all: readonly Mount[];

  /** `folders` has the local folder for each place, as users write them. */
  constructor(folders: Readonly<Record<string, string>> = {}) {
    this.all = Object.entries(folders)
      .map(([point, folder]) => checkedMount(point, folder))
      .sort((a, b) => b.point.length - a.point.length);
    const twice = this.all.find((a) => this.all.some((b) => a.point === b.point && a.folder !== b.folder));
    if (twice) throw invalidMount(twice.point, "it is given two folders");
  }

  /** The mount that serves a path. */
  find(path: string): Mount | undefined {
    return this.all.length === 0 ? undefined : this.all.find(({ point }) => isWithin(withUsualScheme(path), point));
  }

  /** A mount that lies inside a folder, whose listing would not show it. */
  below(folder: string): Mount | undefined {
    const outer = withUsualScheme(folder);
    return this.all.find(
      ({ point }) => point !== outer && prefixOf(point) === prefixOf(outer) && isWithin(point, outer),
    );
  }
}

/** Where a path at or below a mount's point really is. */
export function mountedPath({ point, folder }: Mount, path: string): string {
  const local = join(folder, ...withUsualScheme(path).slice(point.length).split("/")).replace(/(?<=.)[\\/]$/, "");
  // An authority may be `..`, and on Windows a name may hold a backslash.
  if (isWithin(local, folder)) return local;
  throw unclassifiedError("IllegalArgumentException", `${path} leads out of the folder that is mounted at ${point}.`);
}

/** The way back, for a file found at or below `mountedPath(mount, root)`. */
export function unmountedPath(mount: Mount, root: string, local: string): string {
  const below = local.slice(mountedPath(mount, root).length);
  if (below === "") return root;
  return root.replace(/[\\/]$/, "") + (prefixOf(root) ? below.replaceAll(sep, "/") : below);
}

function checkedMount(written: string, folder: string): Mount {
  if (typeof folder !== "string" || folder === "") throw invalidMount(written, "it needs the path of a folder");
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory())
    throw invalidMount(written, `${folder} is no folder`);
  return { point: withUsualScheme(pointOf(written)), folder: resolve(folder) };
}

function pointOf(written: string): string {
  if (/[*?{[]/.test(written)) throw invalidMount(written, "it takes no pattern");
  const uri = parseUri(written);
  if (!uri && !isAbsolute(written)) throw invalidMount(written, "it is neither a URI nor an absolute path");
  if (!uri || uri.scheme === "file") return resolve(uri?.path ?? written);
  return /^[^:]+:(\/\/)?$/.test(written) ? `${uri.scheme}://` : `${uri.scheme}://${uri.authority}${uri.path}`;
}

function invalidMount(point: string, reason: string): Error {
  return unclassifiedError("IllegalArgumentException", `Cannot mount ${point}: ${reason}.`);
}
