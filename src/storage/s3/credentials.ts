import { unsupported } from "../../errors/query-error.js";
import { storeFailure } from "../errors.js";
import { awsProfile, profileName } from "./profile.js";
import type { BucketSettings } from "./settings.js";

export interface Credentials {
  readonly accessKeyId: string;
  readonly secretAccessKey: string;
  readonly sessionToken?: string;
}

type Source = "settings" | "environment" | "profile" | "anonymous";

/** By the end of a provider's class name. Those that would ask the machine's metadata service find nothing here. */
const PROVIDERS: readonly (readonly [RegExp, readonly Source[]])[] = [
  [/\b(Simple|Temporary)AWSCredentialsProvider$/, ["settings"]],
  [/\bEnvironmentVariableCredentialsProvider$/, ["environment"]],
  [/\bProfile(AWS)?CredentialsProvider$/, ["profile"]],
  [/\bDefault(AWSCredentialsProviderChain|CredentialsProvider)$/, ["environment", "profile"]],
  [/\bAnonymous(AWS)?CredentialsProvider$/, ["anonymous"]],
  [/\b(IAMInstance|InstanceProfile|Container|EC2Container|SystemProperties|SystemProperty)CredentialsProvider\w*$/, []],
];
const USUAL_SOURCES: readonly Source[] = ["settings", "environment", "profile"];
/** Entries of a profile whose keys come from a service or a program. */
const INDIRECT = ["role_arn", "sso_session", "sso_start_url", "credential_process", "web_identity_token_file"];
const EXPORT_ADVICE = "`aws configure export-credentials --format env` gives keys that can be used";

/** Undefined for requests that are not signed. */
export function findCredentials(settings: BucketSettings): Credentials | undefined {
  for (const source of sourcesOf(settings)) {
    if (source === "anonymous") return undefined;
    const [accessKeyId, secretAccessKey, sessionToken] = keysIn(source, settings);
    if (!accessKeyId && !secretAccessKey) continue;
    if (!accessKeyId || !secretAccessKey)
      throw noCredentials(settings, `The ${source} must give both an access key and a secret key.`);
    // An error about a malformed header would quote it.
    if (/[^!-~]/.test(accessKeyId + (sessionToken ?? "")))
      throw noCredentials(
        settings,
        `The access key or token in the ${source} holds a space or a character past ASCII.`,
      );
    return { accessKeyId, secretAccessKey, sessionToken };
  }
  const advice = settings.text("aws.credentials.provider")
    ? "The providers in fs.s3a.aws.credentials.provider found none, and Emberline never asks instance metadata"
    : "Set fs.s3a.access.key and fs.s3a.secret.key, AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_PROFILE";
  const mount = `To put a local folder in its place, use --mount s3a://${settings.bucket}/=DIR`;
  throw noCredentials(settings, `There are no keys for it. ${advice}. ${mount}.`);
}

function* sourcesOf(settings: BucketSettings): Iterable<Source> {
  const names = settings.text("aws.credentials.provider");
  if (!names) return yield* USUAL_SOURCES;
  for (const name of names.split(/[\s,]+/).filter(Boolean)) {
    const sources = PROVIDERS.find(([pattern]) => pattern.test(name))?.[1];
    if (!sources) throw unsupported(`the S3 credentials provider ${name}. ${EXPORT_ADVICE}`);
    yield* sources;
  }
}

function keysIn(source: Exclude<Source, "anonymous">, settings: BucketSettings): (string | undefined)[] {
  switch (source) {
    case "settings":
      return ["access.key", "secret.key", "session.token"].map((name) => settings.text(name));
    case "environment":
      return ["ACCESS_KEY_ID", "SECRET_ACCESS_KEY", "SESSION_TOKEN"].map((name) => process.env[`AWS_${name}`]?.trim());
    case "profile": {
      const profile = awsProfile();
      const indirect =
        profile.aws_access_key_id && !profile.role_arn ? undefined : INDIRECT.find((key) => profile[key]);
      if (indirect) throw unsupported(`${indirect} in the AWS profile ${profileName()}. ${EXPORT_ADVICE}`);
      return [profile.aws_access_key_id, profile.aws_secret_access_key, profile.aws_session_token];
    }
  }
}

function noCredentials({ bucket }: BucketSettings, reason: string): Error {
  return storeFailure(`s3a://${bucket}`, reason);
}
