import { unsupported } from "../../../errors/query-error.js";
import type { Properties } from "../../../plan/command-parts.js";
import { type ConnectorContext, withOptions } from "../../context.js";
import { withPrefix } from "./catalog.js";

/** Iceberg's options for S3, and the settings of Hadoop's that mean the same. */
const S3_SETTINGS = {
  "s3.endpoint": "endpoint",
  "s3.region": "endpoint.region",
  "client.region": "endpoint.region",
  "s3.path-style-access": "path.style.access",
  "s3.access-key-id": "access.key",
  "s3.secret-access-key": "secret.key",
  "s3.session-token": "session.token",
  "s3.sse.key": "encryption.key",
  "s3.acl": "acl.default",
  "s3.write.storage-class": "create.storage.class",
};
const ENCRYPTION: Properties = { s3: "SSE-S3", kms: "SSE-KMS", "dsse-kms": "DSSE-KMS", none: "" };
/** They would send requests elsewhere, or as someone else. */
const REFUSED = /^(client\.(factory|assume-role\.arn)|s3\.access-points\..*|http-client\.proxy-endpoint)$/;

/** The context with the keys and endpoint that a catalog's options, or its answer about a table, give for files. */
export function withFileIo(context: ConnectorContext, options: Properties): ConnectorContext {
  const refused =
    options["s3.remote-signing-enabled"] === "true"
      ? "s3.remote-signing-enabled"
      : Object.keys(options).find((key) => REFUSED.test(key));
  if (refused) throw unsupported(`the option ${refused} of an Iceberg catalog`);
  const settings: Record<string, string> = { ...withPrefix(options, "hadoop.") };
  if (options["s3.access-key-id"] !== undefined) {
    // These keys are used whole, whatever the session has for other files.
    settings["fs.s3a.session.token"] = "";
    settings["fs.s3a.aws.credentials.provider"] = "";
  }
  for (const [option, name] of Object.entries(S3_SETTINGS))
    if (options[option] !== undefined) settings[`fs.s3a.${name}`] = options[option];
  const encryption = options["s3.sse.type"]?.toLowerCase();
  if (encryption) settings["fs.s3a.encryption.algorithm"] = ENCRYPTION[encryption] ?? encryption;
  return withOptions(context, settings);
}
