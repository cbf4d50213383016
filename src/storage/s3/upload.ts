import { randomUUID } from "node:crypto";
import type { Bucket, S3Request } from "./bucket.js";
import { hasStatus } from "./retries.js";
import { textOf } from "./xml.js";

const PARTS_AT_ONCE = 4;
const MOST_PARTS = 10_000;
/** Holds a random id, by which a writer knows its own object. */
const WRITER = "x-amz-meta-emberline-upload";

type Data = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** Makes an object, in parts if it is large. With `ifAbsent`, S3 answers 412 if another writer has made it. */
export async function upload(bucket: Bucket, key: string, data: Data, ifAbsent = false): Promise<void> {
  const id = randomUUID();
  const creation = { ...bucket.settings.creationHeaders, [WRITER]: id };
  const condition = { "if-none-match": ifAbsent ? "*" : undefined };

  /** If the answer to the request is lost, its repeat finds the object there or the upload gone. */
  async function publish(request: S3Request): Promise<void> {
    try {
      await bucket.send(request);
    } catch (error) {
      if (!hasStatus(error, 404, 412)) throw error;
      const found = await bucket.send({ method: "HEAD", key }).catch((failure) => {
        throw hasStatus(failure, 404) ? error : failure;
      });
      if (found.headers[WRITER] !== id) throw error;
    }
  }

  const { partBytes } = bucket.settings;
  const parts = partsOf(data, partBytes);
  try {
    const first = (await parts.next()).value ?? Buffer.of();
    if (first.length < partBytes)
      return await publish({ method: "PUT", key, headers: { ...creation, ...condition }, body: first });
    const { text } = await bucket.send({ method: "POST", key, query: { uploads: "" }, headers: creation });
    const uploadId = textOf(text, "UploadId");
    if (!uploadId) throw new Error("The endpoint did not start an upload in parts");
    try {
      const body = Buffer.from(completion(await uploadParts(bucket, key, uploadId, first, parts)));
      await publish({ method: "POST", key, query: { uploadId }, headers: condition, body });
    } catch (error) {
      // Parts that are left behind are paid for.
      await bucket.send({ method: "DELETE", key, query: { uploadId } }).catch(() => {});
      throw error;
    }
  } finally {
    await parts.return(undefined);
  }
}

/** Gives each part's ETag. */
async function uploadParts(
  bucket: Bucket,
  key: string,
  uploadId: string,
  first: Buffer,
  rest: AsyncGenerator<Buffer, undefined>,
): Promise<(string | undefined)[]> {
  const etags: Promise<string | undefined>[] = [];
  try {
    for (let body: Buffer | undefined = first; body; body = (await rest.next()).value) {
      if (etags.length === MOST_PARTS)
        throw new Error(`It needs over ${MOST_PARTS} parts. Raise fs.s3a.multipart.size`);
      const query = { uploadId, partNumber: String(etags.length + 1) };
      const etag = bucket.send({ method: "PUT", key, query, body }).then(({ headers }) => headers.etag);
      // Its failure is met below, in its turn.
      etag.catch(() => {});
      etags.push(etag);
      await etags.at(-PARTS_AT_ONCE);
    }
    return await Promise.all(etags);
  } finally {
    await Promise.allSettled(etags);
  }
}

function completion(etags: readonly (string | undefined)[]): string {
  const parts = etags.map((etag, i) => `<Part><PartNumber>${i + 1}</PartNumber><ETag>${etag}</ETag></Part>`);
  return `<CompleteMultipartUpload>${parts.join("")}</CompleteMultipartUpload>`;
}

/** All but the last are of exactly this size, as some stores require. */
async function* partsOf(data: Data, size: number): AsyncGenerator<Buffer, undefined> {
  let [waiting, length]: [Uint8Array[], number] = [[], 0];
  for await (const chunk of data) {
    waiting.push(chunk);
    length += chunk.length;
    if (length < size) continue;
    let rest = Buffer.concat(waiting);
    for (; rest.length >= size; rest = rest.subarray(size)) yield rest.subarray(0, size);
    [waiting, length] = [[rest], rest.length];
  }
  if (length > 0) yield Buffer.concat(waiting);
}
