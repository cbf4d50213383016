// Hadoop's `fs.s3a.*` settings, with AWS's environment variables and profiles behind them.
import { isIP } from "node:net";
import { unclassifiedError, unsupported } from "../../errors/query-error.js";
import type { StoreSettings } from "../file-system.js";
import { awsProfile } from "./profile.js";

/** Settings that would send requests elsewhere, as someone else, or store other bytes. */
const REFUSED = [
  "proxy.host",
  "assumed.role.arn",
  "accesspoint.arn",
  "auth.profile.name",
  "auth.profile.file",
  "delegation.token.binding",
  "security.credential.provider.path",
];
const SERVER_SIDE_ENCRYPTION = new Map([
  ["AES256", "AES256"],
  ["SSE-S3", "AES256"],
  ["SSE-KMS", "aws:kms"],
  ["DSSE-KMS", "aws:kms:dsse"],
]);
const MILLISECONDS_IN: Readonly<Record<string, number>> = { "": 1, ms: 1, s: 1000, m: 60_000, h: 3_600_000 };
const LEAST_PART_BYTES = 5 << 20;

export class BucketSettings {
  constructor(
    readonly bucket: string,
    private readonly settings: StoreSettings,
  ) {}

  /** A name is what follows `fs.s3a.`. The bucket's own setting wins, and a session's wins over `spark.hadoop.`. */
  text(name: string): string | undefined {
    const keys = [`fs.s3a.bucket.${this.bucket}.${name}`, `fs.s3a.${name}`];
    const values = keys.flatMap((key) => [this.settings[key], this.settings[`spark.hadoop.${key}`]]);
    return values.find((value) => value !== undefined)?.trim() || undefined;
  }

  requireSupported(): void {
    const refused = this.isOn("endpoint.fips", false) ? "endpoint.fips" : REFUSED.find((name) => this.text(name));
    if (refused) throw unsupported(`the setting fs.s3a.${refused}`);
    // A client that encrypts would also have to decrypt what it reads.
    const { algorithm } = this;
    if (algorithm && !SERVER_SIDE_ENCRYPTION.has(algorithm)) throw unsupported(`the S3 encryption ${algorithm}`);
  }

  /** Undefined for AWS itself. */
  get endpoint(): URL | undefined {
    const { AWS_ENDPOINT_URL_S3, AWS_ENDPOINT_URL } = process.env;
    const written = this.text("endpoint") || AWS_ENDPOINT_URL_S3 || AWS_ENDPOINT_URL || awsProfile().endpoint_url;
    if (!written) return undefined;
    const text = written.includes("://") ? written : `${this.scheme}://${written}`;
    const url = URL.canParse(text) ? new URL(text) : undefined;
    if (!url || !/^https?:$/.test(url.protocol) || url.username || url.search)
      throw invalidSetting("endpoint", "a host or an http(s) URL, with no user or query");
    return /^s3([.-][a-z0-9-]+)?\.amazonaws\.com$/.test(url.host) ? undefined : url;
  }

  /** The first guess. AWS names the bucket's real region when it is wrong. */
  get region(): string {
    const { AWS_REGION, AWS_DEFAULT_REGION } = process.env;
    const ofEndpoint = /\bs3[.-]([a-z]{2}(?:-[a-z]+)+-\d+)\./.exec(this.text("endpoint") ?? "")?.[1];
    const region =
      this.text("endpoint.region") || ofEndpoint || AWS_REGION || AWS_DEFAULT_REGION || awsProfile().region;
    if (region && !isRegion(region)) throw invalidSetting("endpoint.region", "a name such as eu-west-1");
    return region || "us-east-1";
  }

  /** Where the bucket's keys start, with a slash at the end. */
  address(region: string): string {
    const domain = region.startsWith("cn-") ? "amazonaws.com.cn" : "amazonaws.com";
    const { protocol, host, hostname, pathname } = this.endpoint ?? new URL(`https://s3.${region}.${domain}`);
    const path = pathname.replace(/\/?$/, "/");
    // An address or a bare host name has no subdomains, and certificates do not cover a bucket with dots.
    const fitsHost = hostname.includes(".") && !isIP(hostname) && /^[a-z0-9-]+$/.test(this.bucket);
    const isInHost = fitsHost && !this.isOn("path.style.access", false);
    return isInHost ? `${protocol}//${this.bucket}.${host}${path}` : `${protocol}//${host}${path}${this.bucket}/`;
  }

  get attempts(): number {
    return 1 + this.number("retry.limit", 9, "a whole number", (text) => (/^\d+$/.test(text) ? +text : undefined));
  }

  /** How long a connection may be silent. */
  get timeoutMs(): number {
    return this.number("connection.timeout", 60_000, "a time such as 30s", (text) => {
      const [, amount, unit = ""] = /^(\d+) ?(ms|s|m|h)?$/.exec(text) ?? [];
      return amount === undefined ? undefined : Math.min(+amount * MILLISECONDS_IN[unit], 2 ** 31 - 1);
    });
  }

  get partBytes(): number {
    const bytes = this.number("multipart.size", 16 << 20, "a size such as 64M", (text) => {
      const [, amount, unit = ""] = /^(\d+)([kmg]?)$/.exec(text) ?? [];
      return amount === undefined ? undefined : +amount * 1024 ** ["", "k", "m", "g"].indexOf(unit);
    });
    return Math.min(Math.max(bytes, LEAST_PART_BYTES), 1 << 30);
  }

  get requestHeaders(): Record<string, string | undefined> {
    return { "x-amz-request-payer": this.isOn("requester.pays.enabled", false) ? "requester" : undefined };
  }

  /** For a request that makes an object. */
  get creationHeaders(): Record<string, string | undefined> {
    const encryption = SERVER_SIDE_ENCRYPTION.get(this.algorithm ?? "");
    const key = this.text("encryption.key") ?? this.text("server-side-encryption.key");
    const words = (name: string) => name.replace(/(?<=[a-z])(?=[A-Z])/g, "-").replaceAll("_", "-");
    const acl = this.text("acl.default");
    return {
      "x-amz-server-side-encryption": encryption,
      "x-amz-server-side-encryption-aws-kms-key-id": encryption?.includes("kms") ? key : undefined,
      "x-amz-acl": acl && words(acl).toLowerCase(),
      "x-amz-storage-class": this.text("create.storage.class")?.toUpperCase(),
    };
  }

  private get algorithm(): string | undefined {
    return (this.text("encryption.algorithm") ?? this.text("server-side-encryption-algorithm"))?.toUpperCase();
  }

  private get scheme(): string {
    return this.isOn("connection.ssl.enabled", true) ? "https" : "http";
  }

  /** Hadoop takes anything but true and false for the default. */
  private isOn(name: string, byDefault: boolean): boolean {
    const value = this.text(name)?.toLowerCase();
    return byDefault ? value !== "false" : value === "true";
  }

  private number(name: string, byDefault: number, wanted: string, read: (text: string) => number | undefined): number {
    const text = this.text(name);
    const value = text === undefined ? byDefault : read(text.toLowerCase());
    if (value === undefined) throw invalidSetting(name, wanted);
    return value;
  }
}

export function isRegion(name: string): boolean {
  return /^[\w-]+$/.test(name);
}

/** It leaves out the value, which may be a secret in the wrong place. */
function invalidSetting(name: string, wanted: string): Error {
  return unclassifiedError("IllegalArgumentException", `The setting fs.s3a.${name} takes ${wanted}.`);
}
