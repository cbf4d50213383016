import { parseError, unsupported } from "../../errors/query-error.js";
import type { AsOf, DeltaAction, DeltaCommand, DeltaTarget, PartitionFilter } from "../../plan/delta-command.js";
import type { Cursor } from "../cursor.js";
import { columnType } from "../data-types.js";
import { expression } from "../expressions.js";
import { objectName } from "../name-references.js";
import { atName, identifier, multipartName } from "../names.js";
import { propertyList } from "../properties.js";
import { atString, isStringToken, stringLiteral, unsignedInteger } from "../strings.js";
import { anyOrder, ifNotExists, whenTaken, withText } from "./clauses.js";

/** A statement of Delta Lake's, if one comes next. As under Delta's extension, these go before Spark's own. */
export function deltaStatement(cursor: Cursor): DeltaCommand | undefined {
  switch (cursor.peek().key) {
    case "DESC":
    case "DESCRIBE":
      return atDescription(cursor) ? description(cursor) : undefined;
    case "CREATE":
    case "REPLACE":
      return followsTableName(cursor, "SHALLOW", "CLONE") ? clone(cursor) : undefined;
    case "ALTER":
      return followsTableName(cursor, "DROP", "FEATURE") ? dropFeature(cursor) : undefined;
  }
  if (cursor.accept("VACUUM")) return command(target(cursor), vacuum(cursor));
  if (cursor.accept("OPTIMIZE")) return command(target(cursor), optimize(cursor));
  if (cursor.accept("REORG", "TABLE")) return command(named(cursor), reorg(cursor));
  if (cursor.accept("CONVERT", "TO", "DELTA")) return command(named(cursor), convert(cursor));
  if (cursor.accept("RESTORE")) return restore(cursor);
  return cursor.accept("GENERATE") ? generate(cursor) : undefined;
}

function command(table: DeltaTarget, action: DeltaAction): DeltaCommand {
  return { kind: "delta", table, action };
}

function named(cursor: Cursor): DeltaTarget {
  return { name: objectName(cursor) };
}

function target(cursor: Cursor): DeltaTarget {
  return atString(cursor) ? { path: stringLiteral(cursor) } : named(cursor);
}

/** Whether these two words follow `… TABLE [IF NOT EXISTS] name`. */
function followsTableName(cursor: Cursor, first: string, second: string): boolean {
  let at = cursor.at("CREATE", "OR", "REPLACE") ? 3 : 1;
  if (cursor.peek(at++).key !== "TABLE") return false;
  if (cursor.peek(at).key === "IF" && cursor.peek(at + 1).key === "NOT") at += 3;
  while (cursor.peek(at + 1).key === ".") at += 2;
  at = cursor.peek(at).key === "IDENTIFIER" && cursor.peek(at + 1).key === "(" ? cursor.pastGroup(at + 1) : at + 1;
  return cursor.peek(at).key === first && cursor.peek(at + 1).key === second;
}

/** With nothing after it, either word is a table's name. */
function atDescription(cursor: Cursor): boolean {
  return ["HISTORY", "DETAIL"].includes(cursor.peek(1).key) && (atName(cursor, 2) || isStringToken(cursor, 2));
}

function description(cursor: Cursor): DeltaCommand {
  cursor.next();
  if (cursor.expectAny("HISTORY", "DETAIL") === "DETAIL") return command(target(cursor), { kind: "describeDetail" });
  const table = target(cursor);
  const limit = cursor.accept("LIMIT") ? unsignedInteger(cursor) : undefined;
  return command(table, { kind: "describeHistory", limit });
}

function vacuum(cursor: Cursor): DeltaAction {
  const found: { retainHours?: number; dryRun?: boolean; lite?: boolean } = {};
  const choose = (lite: boolean) => () => {
    if (found.lite === undefined) found.lite = lite;
    else throw parseError("DUPLICATE_CLAUSES", "Give either LITE or FULL.", { clauseName: "LITE/FULL" });
  };
  anyOrder(cursor, {
    RETAIN: () => (found.retainHours = hours(cursor)),
    "DRY RUN": () => (found.dryRun = true),
    LITE: choose(true),
    FULL: choose(false),
    "USING INVENTORY": () => {
      throw unsupported("VACUUM with an inventory");
    },
  });
  return { kind: "vacuum", ...found };
}

function hours(cursor: Cursor): number {
  const sign = cursor.accept("-") ? -1 : 1;
  if (cursor.peek().kind !== "number") throw cursor.unexpected("a number");
  const count = Number.parseFloat(cursor.next().text);
  cursor.expect("HOURS");
  return sign * count;
}

function partitionFilters(cursor: Cursor): PartitionFilter[] {
  return cursor.accept("WHERE") ? [withText(cursor, expression)] : [];
}

function optimize(cursor: Cursor): DeltaAction {
  const head = { kind: "optimize", full: cursor.accept("FULL"), where: partitionFilters(cursor) } as const;
  if (!cursor.accept("ZORDER", "BY")) return { ...head, zOrderBy: [] };
  return { ...head, zOrderBy: cursor.at("(") ? cursor.parenthesizedList(multipartName) : cursor.list(multipartName) };
}

function reorg(cursor: Cursor): DeltaAction {
  const where = partitionFilters(cursor);
  cursor.expect("APPLY", "(");
  if (cursor.at("UPGRADE", "UNIFORM")) throw unsupported("Delta's UniForm");
  cursor.expect("PURGE", ")");
  return { kind: "purge", where };
}

function convert(cursor: Cursor): DeltaAction {
  const collectStats = !cursor.accept("NO", "STATISTICS");
  const partitionBy = cursor.accept("PARTITIONED", "BY") ? cursor.parenthesizedList(columnType) : undefined;
  return { kind: "convert", collectStats, partitionBy };
}

function restore(cursor: Cursor): DeltaCommand {
  cursor.accept("TABLE");
  const table = named(cursor);
  cursor.accept("TO");
  const asOf = temporalClause(cursor);
  if (!asOf) throw cursor.unexpected("VERSION AS OF or TIMESTAMP AS OF");
  return command(table, { kind: "restore", asOf });
}

/** Unlike a query's, it takes only literals. */
function temporalClause(cursor: Cursor): AsOf | undefined {
  const words = ["VERSION", "SYSTEM_VERSION", "TIMESTAMP", "SYSTEM_TIME"];
  const word = cursor.accept("FOR") ? cursor.expectAny(...words) : cursor.acceptAny(...words);
  if (!word) return undefined;
  cursor.expect("AS", "OF");
  return word.endsWith("VERSION") ? { version: unsignedInteger(cursor) } : { timestamp: stringLiteral(cursor) };
}

function generate(cursor: Cursor): DeltaCommand {
  const mode = identifier(cursor);
  cursor.expect("FOR", "TABLE");
  return command(named(cursor), { kind: "generate", mode });
}

function clone(cursor: Cursor): DeltaCommand {
  const mustExist = cursor.expectAny("CREATE", "REPLACE") === "REPLACE";
  const replace = mustExist || cursor.accept("OR", "REPLACE");
  cursor.expect("TABLE");
  const ifExists = whenTaken(replace, !replace && ifNotExists(cursor));
  const name = objectName(cursor);
  cursor.expect("SHALLOW", "CLONE");
  const source = named(cursor);
  const asOf = temporalClause(cursor);
  const properties = cursor.accept("TBLPROPERTIES") ? propertyList(cursor) : {};
  const location = cursor.accept("LOCATION") ? stringLiteral(cursor) : undefined;
  return command(source, { kind: "clone", asOf, name, ifExists, mustExist, location, properties });
}

function dropFeature(cursor: Cursor): DeltaCommand {
  cursor.expect("ALTER", "TABLE");
  const table = named(cursor);
  cursor.expect("DROP", "FEATURE");
  const feature = atString(cursor) ? stringLiteral(cursor) : identifier(cursor);
  return command(table, { kind: "dropFeature", feature, truncateHistory: cursor.accept("TRUNCATE", "HISTORY") });
}
