import { createCipheriv, createDecipheriv, randomBytes } from "node:crypto";
import { runtimeError, unclassifiedError } from "../../errors/query-error.js";
import { BINARY, STRING } from "../../types/data-type.js";
import { eagerIfInterpreted } from "../argument-order.js";
import { scalar } from "../definition.js";
import { withDefault } from "../parameters.js";

const MODES = [
  { name: "ecb", padding: "pkcs", ivLength: 0 },
  { name: "cbc", padding: "pkcs", ivLength: 16 },
  { name: "gcm", padding: "none", ivLength: 12 },
] as const;
type Mode = (typeof MODES)[number];

const TAG_LENGTH = 16;
const GCM_BY_KEY_LENGTH = { 16: "aes-128-gcm", 24: "aes-192-gcm", 32: "aes-256-gcm" } as const;
const functionName = "`aes_encrypt`/`aes_decrypt`";

function keyLength({ length }: Uint8Array): keyof typeof GCM_BY_KEY_LENGTH {
  if (length === 16 || length === 24 || length === 32) return length;
  const parameters = { parameter: "`key`", functionName, actualLength: String(length) };
  const detail = `An AES key has 16, 24 or 32 bytes, not ${length}.`;
  throw runtimeError("INVALID_PARAMETER_VALUE.AES_KEY_LENGTH", detail, parameters);
}

function modeOf(mode: string, padding: string): Mode {
  const found = MODES.find(({ name }) => name === mode.toLowerCase());
  if (found && [found.padding, "default"].includes(padding.toLowerCase())) return found;
  const detail = `There is no AES mode ${mode} with the padding ${padding}.`;
  throw runtimeError("UNSUPPORTED_FEATURE.AES_MODE", detail, { mode, padding, functionName });
}

function checkIv({ name, ivLength }: Mode, iv: Uint8Array, mode: string): void {
  if (iv.length === 0 || iv.length === ivLength) return;
  if (name === "ecb") {
    throw runtimeError("UNSUPPORTED_FEATURE.AES_MODE_IV", "ECB takes no initialisation vector.", {
      mode,
      functionName,
    });
  }
  const parameters = { parameter: "`iv`", functionName, mode, actualLength: String(iv.length) };
  const detail = `The initialisation vector for ${mode} has ${ivLength} bytes, not ${iv.length}.`;
  throw runtimeError("INVALID_PARAMETER_VALUE.AES_IV_LENGTH", detail, parameters);
}

function checkAad({ name }: Mode, aad: Uint8Array, mode: string): void {
  if (aad.length === 0 || name === "gcm") return;
  throw runtimeError("UNSUPPORTED_FEATURE.AES_MODE_AAD", "Only GCM takes authenticated data.", { mode, functionName });
}

function encrypt(
  input: Uint8Array,
  key: Uint8Array,
  name: string,
  padding: string,
  given: Uint8Array,
  aad: Uint8Array,
) {
  const [length, mode] = [keyLength(key), modeOf(name, padding)];
  checkIv(mode, given, name);
  checkAad(mode, aad, name);
  const iv = given.length > 0 ? given : randomBytes(mode.ivLength);
  if (mode.name === "gcm") {
    const cipher = createCipheriv(GCM_BY_KEY_LENGTH[length], key, iv).setAAD(aad);
    return Buffer.concat([iv, cipher.update(input), cipher.final(), cipher.getAuthTag()]);
  }
  const cipher = createCipheriv(`aes-${length * 8}-${mode.name}`, key, iv);
  return Buffer.concat([iv, cipher.update(input), cipher.final()]);
}

function decrypt(input: Uint8Array, key: Uint8Array, name: string, padding: string, aad: Uint8Array) {
  const [length, mode] = [keyLength(key), modeOf(name, padding)];
  const [iv, body] = [input.subarray(0, mode.ivLength), input.subarray(mode.ivLength)];
  // Spark looks at the authenticated data only once it has read an initialisation vector, which ECB lacks.
  if (mode.name === "cbc" && iv.length === mode.ivLength) checkAad(mode, aad, name);
  if (mode.name === "gcm" && iv.length === mode.ivLength && body.length < TAG_LENGTH) {
    throw unclassifiedError("JavaException", "The input is too short to hold an authentication tag.");
  }
  try {
    if (mode.name === "gcm") {
      const decipher = createDecipheriv(GCM_BY_KEY_LENGTH[length], key, iv, { authTagLength: TAG_LENGTH });
      decipher.setAAD(aad).setAuthTag(body.subarray(-TAG_LENGTH));
      return Buffer.concat([decipher.update(body.subarray(0, -TAG_LENGTH)), decipher.final()]);
    }
    const decipher = createDecipheriv(`aes-${length * 8}-${mode.name}`, key, iv);
    // Java takes no blocks at all as an empty message.
    return body.length === 0 ? body : Buffer.concat([decipher.update(body), decipher.final()]);
  } catch {
    const detailMessage = "The input is damaged, or the key or mode is not the one it was encrypted with.";
    const parameters = { parameter: "`expr`, `key`", functionName, detailMessage };
    throw runtimeError("INVALID_PARAMETER_VALUE.AES_CRYPTO_ERROR", detailMessage, parameters);
  }
}

const params = {
  expr: BINARY,
  key: BINARY,
  mode: withDefault(STRING, "GCM", STRING),
  padding: withDefault(STRING, "DEFAULT", STRING),
};
const emptyByDefault = withDefault(BINARY, "", STRING);

export const aesEncrypt = scalar({
  name: "aes_encrypt",
  doc: "Encrypts with AES in the mode GCM, CBC or ECB. The result starts with the initialisation vector, random by default.",
  example: ["length(aes_encrypt('a', '0123456789abcdef'))", "29"],
  params: { ...params, iv: emptyByDefault, aad: emptyByDefault },
  returns: BINARY,
  nullable: true,
  order: eagerIfInterpreted,
  folds: "replaced",
  evaluate: encrypt,
});

const decryption = { params: { ...params, aad: emptyByDefault }, returns: BINARY, nullable: true };

export const aesDecrypt = scalar({
  ...decryption,
  name: "aes_decrypt",
  doc: "Decrypts what `aes_encrypt` gave.",
  example: ["string(aes_decrypt(aes_encrypt('a', '0123456789abcdef'), '0123456789abcdef'))", "a"],
  order: eagerIfInterpreted,
  folds: "replaced",
  evaluate: decrypt,
});

export const tryAesDecrypt = scalar({
  ...decryption,
  name: "try_aes_decrypt",
  doc: "As `aes_decrypt`, with NULL where that fails.",
  example: ["try_aes_decrypt('a', '0123456789abcdef')", "NULL"],
  folds: "replaced",
  rewrite: (args, binder) => binder.call("try_eval", binder.call("aes_decrypt", ...args)),
});
