import { sparkException } from "../../errors/query-error.js";

export const UTF8_BINARY = "UTF8_BINARY";
export const UTF8_LCASE = "UTF8_LCASE";
/** What Spark calls the collation of a string made from two that disagree. Such strings cannot be compared. */
export const INDETERMINATE = "null";

/** ICU's root, and the locales that it has rules for: a language, then perhaps a script and a country. */
export const LOCALES = `
UNICODE af am ar ar_SAU as az be bg blo bn bo br bs bs_Cyrl ca ceb chr cs cy da de de_AUT dsb dz ee el en en_USA eo es
et fa fa_AFG ff ff_Adlm fi fil fo fr fr_CAN fy ga gl gu ha haw he he_ISR hi hr hsb hu hy id id_IDN ig is it ja ka kk
kk_Arab kl km kn ko kok ku ky lb lij lkt ln lo lt lv mk ml mn mr ms mt my nb nb_NOR ne nl nn no nso om or pa pa_Guru
pa_Guru_IND pl ps pt ro ru sa se si sk sl smn sq sr sr_Cyrl sr_Cyrl_BIH sr_Cyrl_MNE sr_Cyrl_SRB sr_Latn sr_Latn_BIH
sr_Latn_SRB st sv sw ta te th tk tn to tr ug uk ur uz vi wae wo xh yi yo zh zh_Hans zh_Hans_CHN zh_Hans_SGP zh_Hant
zh_Hant_HKG zh_Hant_MAC zh_Hant_TWN zu`
  .trim()
  .split(/\s/);

const COUNTRIES: Readonly<Record<string, string>> = {
  AFG: "AF",
  AUT: "AT",
  BIH: "BA",
  CAN: "CA",
  CHN: "CN",
  HKG: "HK",
  IDN: "ID",
  IND: "IN",
  ISR: "IL",
  MAC: "MO",
  MNE: "ME",
  NOR: "NO",
  SAU: "SA",
  SGP: "SG",
  SRB: "RS",
  TWN: "TW",
  USA: "US",
};

/** What a collation's name says. */
export interface CollationSpec {
  /** The tag that `Intl` knows the locale by, or `und` for the root. The UTF8 collations have none. */
  readonly locale?: string;
  readonly ignoresCase: boolean;
  readonly ignoresAccents: boolean;
  readonly ignoresTrailingSpaces: boolean;
}

/** Takes a name as `collationNamed` gives it. */
export function specOf(name: string): CollationSpec {
  const parts = name.split("_");
  const tag = parts.filter((part) => !/^(CI|AI|RTRIM)$/.test(part)).map((part) => COUNTRIES[part] ?? part);
  return {
    locale: parts[0] === "UTF8" || name === INDETERMINATE ? undefined : parts[0] === "UNICODE" ? "und" : tag.join("-"),
    ignoresCase: parts.includes("CI") || parts.includes("LCASE"),
    ignoresAccents: parts.includes("AI"),
    ignoresTrailingSpaces: parts.includes("RTRIM"),
  };
}

/** The one spelling of a collation's name: `system.builtin.De_ai_ci` is `de_CI_AI`. */
export function collationNamed(written: string): string {
  const name = written.toUpperCase().replace(/^SYSTEM\.BUILTIN\./, "");
  if (/^UTF8_(BINARY|LCASE)(_RTRIM)?$/.test(name)) return name;
  const locale = LOCALES.findLast((known) => `${name}_`.startsWith(`${known.toUpperCase()}_`));
  const modifiers = name.slice(locale?.length).split("_").slice(1);
  const axes = new Set(modifiers.map((word) => /^(?:C[IS]|A[IS]|RTRIM)$/.exec(word)?.[0][0]));
  if (locale && axes.size === modifiers.length && !axes.has(undefined))
    return [locale, ...["CI", "AI", "RTRIM"].filter((word) => modifiers.includes(word))].join("_");
  const [collationName, proposals] = [written.split(".").at(-1) ?? "", locale ?? `${UTF8_LCASE}, UNICODE`];
  const detail = `There is no collation ${written}. Try ${proposals}, or see SHOW COLLATIONS.`;
  throw sparkException("COLLATION_INVALID_NAME", detail, { collationName, proposals });
}

/** Every collation, in the order that Spark lists them. */
export function allCollations(): string[] {
  const endings = ["", "_AI", "_AI_RTRIM", "_CI", "_CI_AI", "_CI_AI_RTRIM", "_CI_RTRIM", "_RTRIM"];
  const ofLocales = LOCALES.flatMap((locale) => endings.map((ending) => locale + ending));
  return [UTF8_BINARY, UTF8_LCASE, `${UTF8_BINARY}_RTRIM`, `${UTF8_LCASE}_RTRIM`, ...ofLocales.sort()];
}
