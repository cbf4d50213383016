import { CATALOG_SETTING } from "../../catalog/catalog-manager.js";
import type { Name, Origin } from "../../catalog/entries.js";
import { hasPaths } from "../../catalog/search-path.js";
import { analysisError } from "../../errors/query-error.js";
import { quoteName } from "../../types/type-names.js";
import { type Use, useKey } from "../name-lookup.js";
import type { Session } from "../session.js";

/** What a view or function keeps of the session that made it, given what its text uses. */
export function originOf({ settings, catalog }: Session, uses: readonly Use[], defaultCollation?: string): Origin {
  // Other keys, and those of catalogs, have no bearing on SQL and may hold credentials.
  const overrides = Object.fromEntries(
    Object.entries(settings.overrides).filter(
      ([key]) => key.startsWith("spark.sql.") && !key.startsWith(CATALOG_SETTING),
    ),
  );
  const temporaries = [...new Set(uses.filter(({ temporary }) => temporary).map(useKey))];
  const path = hasPaths(settings) ? catalog.searchPath() : undefined;
  return {
    settings: { ...settings, overrides, defaultCollation },
    database: catalog.currentDatabase,
    namespace: catalog.catalogs.pluginNamespace,
    path,
    temporaries,
  };
}

/** What outlives the session may not use what does not. */
export function requireNoTemporaries(obj: "VIEW" | "FUNCTION", name: Name, uses: readonly Use[]): void {
  const temporaries = uses.filter(({ temporary }) => temporary);
  const use = temporaries.find(({ through }) => through.length === 0) ?? temporaries.at(0);
  if (!use) return;
  const [objName, tempObjName] = [quoteName(name), quoteName(use.name)];
  const detail = `${objName} is not temporary, so it cannot use the temporary ${use.kind.toLowerCase()} ${tempObjName}.`;
  throw analysisError("INVALID_TEMP_OBJ_REFERENCE", detail, { obj, objName, tempObj: use.kind, tempObjName });
}
