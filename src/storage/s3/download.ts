import type { ByteRange } from "../file-system.js";
import type { Bucket } from "./bucket.js";
import { hasStatus } from "./retries.js";

/** An object's bytes. After a broken connection it goes on from where it was, in the same version of the object. */
export async function* download(bucket: Bucket, key: string, range?: ByteRange, etag?: string): AsyncIterable<Buffer> {
  let [at, version] = [range?.start ?? 0, etag];
  for (const retries = bucket.retries(); !range || at < range.end; ) {
    const last = range && Number.isSafeInteger(range.end) ? range.end - 1 : "";
    const headers = { range: range || at > 0 ? `bytes=${at}-${last}` : undefined, "if-match": version };
    try {
      const response = await bucket.open({ method: "GET", key, headers });
      version ??= response.headers.etag;
      if (response.statusCode !== 206 && (at > 0 || Number(response.headers["content-length"]) > (range?.end ?? NaN))) {
        response.destroy();
        throw new Error("The endpoint does not serve ranges of an object");
      }
      for await (const chunk of response) {
        at += chunk.length;
        retries.noteProgress();
        yield chunk;
      }
      return;
    } catch (error) {
      // The range starts past the end.
      if (hasStatus(error, 416)) return;
      if (hasStatus(error, 412)) throw new Error("It changed while it was being read");
      await retries.after(error);
    }
  }
}
