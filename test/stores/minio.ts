import { randomUUID } from "node:crypto";
import { AwsClient } from "aws4fetch";
import { inject } from "vitest";

export const { s3: minio } = inject("servers");

/** Another client than the server's own, to check its work by. */
export function ask(path, init) {
  const keys = { accessKeyId: minio.accessKey, secretAccessKey: minio.secretKey };
  return new AwsClient({ ...keys, service: "s3", region: "us-east-1" }).fetch(`${minio.endpoint}/${path}`, init);
}

export async function newBucket() {
  const name = `b-${randomUUID()}`;
  const answer = await ask(name, { method: "PUT" });
  if (!answer.ok) throw new Error(await answer.text());
  return name;
}

export function s3Settings(endpoint = minio.endpoint, more = {}) {
  const settings = { endpoint, "access.key": minio.accessKey, "secret.key": minio.secretKey, ...more };
  return Object.fromEntries(Object.entries(settings).map(([name, value]) => [`spark.hadoop.fs.s3a.${name}`, value]));
}
