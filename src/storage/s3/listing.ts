import type { Bucket } from "./bucket.js";
import { elements, textOf } from "./xml.js";

export interface S3Object {
  readonly key: string;
  readonly size: number;
  readonly modified: string | undefined;
  readonly etag: string | undefined;
}

interface Listing {
  readonly objects: S3Object[];
  /** With `byFolder`, the prefixes of the folders, each ending in a slash. */
  readonly folders: string[];
}

/** The keys that start with a prefix, from every page. With `firstOnly`, just enough to tell whether there are any. */
export async function listKeys(
  bucket: Bucket,
  prefix: string,
  { byFolder, firstOnly, startAfter }: { byFolder?: boolean; firstOnly?: boolean; startAfter?: string } = {},
): Promise<Listing> {
  const listing: Listing = { objects: [], folders: [] };
  const query = {
    "list-type": "2",
    // XML cannot hold every character that a key can.
    "encoding-type": "url",
    prefix,
    "start-after": startAfter,
    delimiter: byFolder ? "/" : undefined,
    "max-keys": firstOnly ? "1" : bucket.settings.text("paging.maximum"),
  };
  for (let token: string | undefined; ; ) {
    const { text } = await bucket.send({ method: "GET", key: "", query: { ...query, "continuation-token": token } });
    if (!text.includes("</ListBucketResult>")) throw new Error("The endpoint's answer is not a listing of S3");
    const isEncoded = textOf(text, "EncodingType") === "url";
    const keyIn = (xml: string, name: string) => {
      const key = textOf(xml, name) ?? "";
      return isEncoded ? decodeURIComponent(key.replaceAll("+", " ")) : key;
    };
    for (const xml of elements(text, "Contents")) {
      const [modified, etag] = [textOf(xml, "LastModified"), textOf(xml, "ETag")];
      listing.objects.push({ key: keyIn(xml, "Key"), size: Number(textOf(xml, "Size")), modified, etag });
    }
    for (const xml of elements(text, "CommonPrefixes")) listing.folders.push(keyIn(xml, "Prefix"));
    if (textOf(text, "IsTruncated") !== "true" || (firstOnly && listing.objects.length > 0)) return listing;
    token = textOf(text, "NextContinuationToken");
    if (!token) throw new Error("The endpoint cut its listing short, and gave no way to go on");
  }
}
