// Nothing here sends a request.
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { isolateFromAws } from "../../../test/support/aws.js";
import { folderWith } from "../../../test/support/files.js";
import { Storage } from "../storage.js";
import { findCredentials } from "./credentials.js";
import { BucketSettings } from "./settings.js";

isolateFromAws();

const of = (values, bucket = "data") =>
  new BucketSettings(
    bucket,
    Object.fromEntries(Object.entries(values).map(([name, value]) => [`fs.s3a.${name}`, value])),
  );

test.each([
  [{}, "data", "https://data.s3.us-east-1.amazonaws.com/"],
  [{}, "my.data", "https://s3.us-east-1.amazonaws.com/my.data/"],
  [{ endpoint: "s3.eu-west-1.amazonaws.com" }, "data", "https://data.s3.eu-west-1.amazonaws.com/"],
  [{ "endpoint.region": "cn-north-1" }, "data", "https://data.s3.cn-north-1.amazonaws.com.cn/"],
  [{ endpoint: "store.example" }, "data", "https://data.store.example/"],
  [{ endpoint: "store.example/s3", "path.style.access": "TRUE" }, "data", "https://store.example/s3/data/"],
  [{ endpoint: "minio:9000", "connection.ssl.enabled": "false" }, "data", "http://minio:9000/data/"],
  [{ endpoint: "http://a", "bucket.data.endpoint": "http://b" }, "data", "http://b/data/"],
])("%j puts the bucket %s at %s", (values, bucket, address) => {
  const settings = of(values, bucket);
  expect(settings.address(settings.region)).toBe(address);
});

test("the providers decide where keys are looked for, and keys of two sources are never mixed", () => {
  vi.stubEnv("AWS_ACCESS_KEY_ID", "id2");
  vi.stubEnv("AWS_SECRET_ACCESS_KEY", "secret2");
  vi.stubEnv("AWS_SESSION_TOKEN", "token2");
  const keys = { "access.key": "id1", "secret.key": "secret1" };
  const found = (provider) => findCredentials(of({ ...keys, "aws.credentials.provider": provider }));
  expect(found("")).toEqual({ accessKeyId: "id1", secretAccessKey: "secret1" });
  expect(found("com.amazonaws.auth.DefaultAWSCredentialsProviderChain")).toMatchObject({ sessionToken: "token2" });
  expect(found("org.apache.hadoop.fs.s3a.AnonymousAWSCredentialsProvider")).toBeUndefined();
  expect(() => found("com.amazonaws.auth.InstanceProfileCredentialsProvider")).toThrow("never asks instance metadata");
  expect(() => found("org.apache.hadoop.fs.s3a.auth.AssumedRoleCredentialProvider")).toThrow("EMBERLINE_UNSUPPORTED");
  expect(() => findCredentials(of({ "access.key": "id1" }))).toThrow("both an access key and a secret key");
});

test("a profile gives its region, and is refused if it only names a role", () => {
  const config = "[default]\nregion = eu-north-1 # home\n[profile admin]\nrole_arn = arn:aws:iam::1:role/a\n";
  vi.stubEnv("AWS_CONFIG_FILE", join(folderWith({ config }), "config"));
  expect(of({}).region).toBe("eu-north-1");
  expect(() => findCredentials(of({}))).toThrow("--mount s3a://data/=DIR");
  vi.stubEnv("AWS_PROFILE", "admin");
  expect(() => findCredentials(of({}))).toThrow("role_arn in the AWS profile admin");
});

test("settings for new objects become headers or are refused", () => {
  const values = { "encryption.algorithm": "SSE-KMS", "encryption.key": "k", "acl.default": "BucketOwnerFullControl" };
  expect(Object.values(of(values).creationHeaders)).toEqual(["aws:kms", "k", "bucket-owner-full-control", undefined]);
  expect(() => of({ "encryption.algorithm": "CSE-KMS" }).requireSupported()).toThrow("the S3 encryption CSE-KMS");
  expect(() => of({ "proxy.host": "proxy" }).requireSupported()).toThrow("fs.s3a.proxy.host");
});

test("an error does not repeat a secret that was put in the wrong place", () => {
  const misuses = [
    () => new Storage().resolve("s3a://id:hush/hush@bucket/key"),
    () => new Storage().resolve("ftp://me:hush@host/file"),
    () => of({ endpoint: "https://id:hush@store.example" }).endpoint,
    () => findCredentials(of({ "access.key": "id", "secret.key": "s", "session.token": "hush\nhush" })),
  ];
  for (const misuse of misuses) expect(misuse).toThrow(/^\[(?!.*hush)/s);
});
