import { type Field, field, STRING } from "../data-type.js";
import type { Row } from "../value.js";
import { allCollations, specOf } from "./names.js";

/** What SHOW COLLATIONS and `collations()` say of each. */
export function collationListing(): { fields: Field[]; rows: Row[] } {
  const [languages, countries] = (["language", "region"] as const).map((type) => new Intl.DisplayNames("en", { type }));
  const rows = allCollations().map((name) => {
    const { locale, ignoresAccents, ignoresCase, ignoresTrailingSpaces } = specOf(name);
    const place = locale === undefined || locale === "und" ? undefined : new Intl.Locale(locale);
    return [
      name,
      (place && languages.of(place.language)) ?? null,
      (place?.region && countries.of(place.region)) ?? null,
      ignoresAccents ? "ACCENT_INSENSITIVE" : "ACCENT_SENSITIVE",
      ignoresCase ? "CASE_INSENSITIVE" : "CASE_SENSITIVE",
      ignoresTrailingSpaces ? "RTRIM" : "NO_PAD",
      locale === undefined ? null : `${process.versions.icu}.0.0`,
    ];
  });
  const names = [
    "NAME",
    "LANGUAGE",
    "COUNTRY",
    "ACCENT_SENSITIVITY",
    "CASE_SENSITIVITY",
    "PAD_ATTRIBUTE",
    "ICU_VERSION",
  ];
  return {
    fields: names.map((name) => field(name, STRING, ["LANGUAGE", "COUNTRY", "ICU_VERSION"].includes(name))),
    rows,
  };
}
