import { QueryError, unclassifiedError } from "../../errors/query-error.js";
import { mapConcurrently } from "../concurrency.js";
import { errorCode, fileError, messageOf, storeFailure } from "../errors.js";
import type { ByteRange, FileStatus, FileSystem, PutOptions, StoreSettings } from "../file-system.js";
import { notAllowed } from "../local/access.js";
import { comparePaths, namesBelow, prefixOf } from "../paths.js";
import { Bucket, encodeKey } from "./bucket.js";
import { download } from "./download.js";
import { listKeys, type S3Object } from "./listing.js";
import { hasStatus } from "./retries.js";
import { BucketSettings } from "./settings.js";
import { upload } from "./upload.js";

/** S3 copies no larger object in one request. */
const MOST_COPIED_BYTES = 5 * 2 ** 30;
/** An empty object whose key ends so marks a folder. Old Hadoop and EMR use the second form. */
const FOLDER_MARK = /(\/|_\$folder\$)$/;

/** S3 and the stores that speak its protocol. A folder exists while some key starts with its path and a slash. */
export class S3FileSystem implements FileSystem {
  private readonly buckets = new Map<string, Bucket>();

  /** A confined server gives `serverSettings`, and then a session cannot send it to another endpoint. */
  constructor(
    private readonly settings: StoreSettings,
    private readonly serverSettings?: StoreSettings,
  ) {}

  status(path: string): Promise<FileStatus | undefined> {
    return this.at(path, async (bucket, key) => {
      const object = await head(bucket, key);
      if (object) return statusOf(path, object, bucket);
      const { objects } = await listKeys(bucket, below(key), { firstOnly: true });
      return key === "" || objects.length > 0 ? { path, isFolder: true, size: 0, modified: 0n } : undefined;
    });
  }

  list(folder: string, after?: string): Promise<string[]> {
    return this.at(folder, async (bucket, key) => {
      const startAfter = after === undefined ? undefined : below(key) + after;
      const { objects, folders } = await listKeys(bucket, below(key), { byFolder: true, startAfter });
      const keys = [...objects.map((object) => object.key).filter((other) => !FOLDER_MARK.test(other)), ...folders];
      return [...new Set(keys.flatMap((other) => namesBelow(key, other)))].sort();
    });
  }

  listFiles(root: string, skips: (name: string) => boolean): Promise<FileStatus[]> {
    return this.at(root, async (bucket, key) =>
      (await objectsWithin(bucket, key))
        .filter((object) => !FOLDER_MARK.test(object.key) && !namesBelow(key, object.key).some(skips))
        .sort((a, b) => comparePaths(a.key, b.key))
        .map((object) => statusOf(`${prefixOf(root)}/${object.key}`, object, bucket)),
    );
  }

  async *read(file: string, range?: ByteRange, version?: string): AsyncIterable<Buffer> {
    const [bucket, key] = this.locate(file);
    try {
      yield* download(bucket, key, range, version?.slice(bucket.id.length));
    } catch (error) {
      throw failure(error, file, bucket);
    }
  }

  async put(file: string, data: AsyncIterable<Uint8Array> | Iterable<Uint8Array>, options?: PutOptions): Promise<void> {
    const [bucket, key] = this.locate(file);
    let dataFailure: unknown;
    async function* watched(): AsyncIterable<Uint8Array> {
      try {
        yield* data;
      } catch (error) {
        dataFailure = error;
        throw error;
      }
    }
    await upload(bucket, key, watched(), options?.ifAbsent).catch((error) => {
      if (hasStatus(error, 412)) throw fileError("EEXIST", `${file} exists already.`, file);
      throw dataFailure ?? failure(error, file, bucket);
    });
  }

  delete(path: string): Promise<void> {
    return this.at(path, async (bucket, key) => {
      const { objects } = await listKeys(bucket, below(key));
      await deleteKeys(bucket, objects.length > 0 || key === "" ? objects : [{ key }]);
    });
  }

  /** Everything is copied before anything is deleted, so a failure loses nothing. */
  async rename(from: string, to: string): Promise<void> {
    if ((await this.listFiles(to, () => false)).length > 0) throw fileError("EEXIST", `${to} holds files already.`, to);
    const [, target] = this.locate(to);
    const moved = await this.at(from, async (bucket, source) => {
      const objects = await objectsWithin(bucket, source);
      await mapConcurrently(objects, (object) => copy(bucket, object, target + object.key.slice(source.length)));
      await deleteKeys(bucket, objects);
      return objects.length;
    });
    if (moved === 0) throw fileError("ENOENT", `There is nothing at ${from}.`, from);
  }

  makeFolder(path: string): Promise<void> {
    return this.at(path, async (bucket, key) => (key === "" ? undefined : upload(bucket, below(key), [])));
  }

  private async at<T>(path: string, work: (bucket: Bucket, key: string) => Promise<T>): Promise<T> {
    const [bucket, key] = this.locate(path);
    return work(bucket, key).catch((error) => {
      throw failure(error, path, bucket);
    });
  }

  private locate(path: string): [Bucket, key: string] {
    const prefix = prefixOf(path);
    const [name, key] = [prefix.slice(prefix.indexOf("//") + 2), path.slice(prefix.length + 1)];
    // A URL would resolve the dots, and so name another key.
    if (!/^\w[\w.-]*$/.test(name) || /(^|\/)\.\.?(\/|$)/.test(key))
      throw unclassifiedError("IllegalArgumentException", `${path} is not a path such as s3a://bucket/key.`);
    const bucket = this.buckets.get(name) ?? this.open(name, path);
    this.buckets.set(name, bucket);
    return [bucket, key];
  }

  private open(name: string, path: string): Bucket {
    const settings = new BucketSettings(name, this.settings);
    if (this.serverSettings && settings.endpoint?.href !== new BucketSettings(name, this.serverSettings).endpoint?.href)
      throw notAllowed(path, " With --allow-path, only the server's own fs.s3a.endpoint is used.");
    return new Bucket(settings);
  }
}

function below(key: string): string {
  return key === "" ? "" : `${key}/`;
}

async function head(bucket: Bucket, key: string): Promise<S3Object | undefined> {
  if (key === "") return undefined;
  try {
    const { headers } = await bucket.send({ method: "HEAD", key });
    return { key, size: Number(headers["content-length"]), modified: headers["last-modified"], etag: headers.etag };
  } catch (error) {
    if (hasStatus(error, 404)) return undefined;
    // The answer to HEAD has no body, so another request is needed to learn the reason.
    if (hasStatus(error, 400, 403))
      await bucket.send({ method: "GET", key, headers: { range: "bytes=0-0" } }).catch((told) => {
        if (hasStatus(told, error.status)) throw told;
      });
    throw error;
  }
}

/** The object of this key, or else those in its folder. */
async function objectsWithin(bucket: Bucket, key: string): Promise<S3Object[]> {
  const object = await head(bucket, key);
  return object ? [object] : (await listKeys(bucket, below(key))).objects;
}

async function deleteKeys(bucket: Bucket, objects: readonly Pick<S3Object, "key">[]): Promise<void> {
  await mapConcurrently(objects, ({ key }) => bucket.send({ method: "DELETE", key }));
}

async function copy(bucket: Bucket, { key, size }: S3Object, to: string): Promise<void> {
  if (size === 0 || size > MOST_COPIED_BYTES) return upload(bucket, to, size === 0 ? [] : download(bucket, key));
  const { creationHeaders, bucket: name } = bucket.settings;
  const headers = { ...creationHeaders, "x-amz-copy-source": `/${name}/${encodeKey(key)}` };
  await bucket.send({ method: "PUT", key: to, headers });
}

function statusOf(path: string, { size, modified, etag }: S3Object, bucket: Bucket): FileStatus {
  const micros = BigInt(Date.parse(modified ?? "") || 0) * 1000n;
  return { path, isFolder: false, size, modified: micros, version: etag && bucket.id + etag };
}

function failure(error: unknown, path: string, bucket: Bucket): unknown {
  if (error instanceof QueryError) return error;
  if (hasStatus(error, 404) && error.reason === "NoSuchKey")
    return fileError("ENOENT", `There is no file ${path}.`, path);
  const code = errorCode(error);
  if (code === undefined) return storeFailure(path, `${messageOf(error)}.`);
  return storeFailure(path, `The connection to ${new URL(bucket.id).origin} failed: ${messageOf(error) || code}.`);
}
