import { createHash } from "node:crypto";
import type { IncomingHttpHeaders, IncomingMessage } from "node:http";
import { AwsV4Signer } from "aws4fetch";
import QuickLru from "quick-lru";
import { type Credentials, findCredentials } from "./credentials.js";
import { bodyText, exchange } from "./http.js";
import { Retries, S3Error } from "./retries.js";
import { type BucketSettings, isRegion } from "./settings.js";

export interface S3Request {
  readonly method: "GET" | "HEAD" | "PUT" | "POST" | "DELETE";
  /** Empty for the bucket itself. */
  readonly key: string;
  readonly query?: Readonly<Record<string, string | undefined>>;
  readonly headers?: Readonly<Record<string, string | undefined>>;
  readonly body?: Uint8Array;
}

/** The regions that buckets have turned out to be in, by the address that was tried first. */
const regions = new QuickLru<string, string>({ maxSize: 1000 });

/** Signed requests to one bucket, with one session's keys. */
export class Bucket {
  /** Tells this bucket from one of the same name at another endpoint. */
  readonly id: string;
  private readonly credentials: Credentials | undefined;
  private readonly signingKeys = new Map<string, ArrayBuffer>();
  private region: string;
  private address: string;

  constructor(readonly settings: BucketSettings) {
    settings.requireSupported();
    this.credentials = findCredentials(settings);
    this.id = settings.address(settings.region);
    this.region = regions.get(this.id) ?? settings.region;
    this.address = settings.address(this.region);
  }

  /** Sends a request until it succeeds or is not worth another try, and gives the whole answer. */
  async send(request: S3Request): Promise<{ headers: IncomingHttpHeaders; text: string }> {
    for (const retries = this.retries(); ; ) {
      try {
        const response = await this.open(request);
        const text = await bodyText(response);
        // A copy or the end of an upload can fail after its status was sent.
        if (request.method !== "GET" && text.includes("<Error>")) throw new S3Error(200, text);
        return { headers: response.headers, text };
      } catch (error) {
        await retries.after(error);
      }
    }
  }

  retries(): Retries {
    return new Retries(this.settings.attempts);
  }

  /** One attempt, whose body the caller reads. */
  async open(request: S3Request, followsRegion = true): Promise<IncomingMessage> {
    const { method, key, query = {}, body } = request;
    const { region } = this;
    const search = present(query).map((pair) => pair.map(encodeKey).join("=").replaceAll("/", "%2F"));
    const url = new URL(`${this.address}${encodeKey(key)}${search.length > 0 ? "?" : ""}${search.join("&")}`);
    const headers = await this.signed(request, url, region);
    const response = await exchange({ method, url, headers, body, timeoutMs: this.settings.timeoutMs });
    const status = response.statusCode ?? 0;
    if (status < 300) return response;
    const error = new S3Error(status, await bodyText(response));
    const real = String(response.headers["x-amz-bucket-region"] ?? region);
    if (!followsRegion || real === region || !isRegion(real) || ![301, 307, 400].includes(status)) throw error;
    regions.set(this.id, real);
    [this.region, this.address] = [real, this.settings.address(real)];
    return this.open(request, false);
  }

  private async signed({ method, headers, body }: S3Request, url: URL, region: string) {
    const plain = Object.fromEntries(present({ ...this.settings.requestHeaders, ...headers }));
    if (!this.credentials) return plain;
    // With the hash in the signature, S3 refuses a body that was damaged on the way.
    plain["x-amz-content-sha256"] = createHash("sha256")
      .update(body ?? "")
      .digest("hex");
    const options = { method, url: url.href, headers: plain, service: "s3", region, cache: this.signingKeys };
    return Object.fromEntries((await new AwsV4Signer({ ...options, ...this.credentials }).sign()).headers);
  }
}

export function encodeKey(key: string): string {
  const escaped = (sign: string) => `%${sign.charCodeAt(0).toString(16).toUpperCase()}`;
  return encodeURIComponent(key)
    .replace(/[!'()*]/g, escaped)
    .replaceAll("%2F", "/");
}

function present(values: Readonly<Record<string, string | undefined>>): [string, string][] {
  return Object.entries(values).flatMap(([name, value]) => (value === undefined ? [] : [[name, value]]));
}
