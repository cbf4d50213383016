import type { IcebergChange, SortTerm } from "../../plan/iceberg-change.js";
import type { Cursor } from "../cursor.js";
import { identifier, multipartName } from "../names.js";
import { notAllowed } from "../properties.js";
import { atInteger, unsignedInteger } from "../strings.js";
import { ifExists, ifNotExists } from "./clauses.js";
import { partitionTransform, sortTerms } from "./transforms.js";

const MILLISECONDS_IN = { DAYS: 86_400_000, HOURS: 3_600_000, MINUTES: 60_000 };

/** What follows `ALTER TABLE name`, if it is one of the forms that Iceberg's extension adds. */
export function icebergChange(cursor: Cursor): IcebergChange | undefined {
  if (cursor.accept("ADD", "PARTITION", "FIELD")) return { kind: "changePartitioning", ...addedField(cursor) };
  if (cursor.accept("DROP", "PARTITION", "FIELD"))
    return { kind: "changePartitioning", drop: partitionTransform(cursor) };
  if (cursor.accept("REPLACE", "PARTITION", "FIELD")) {
    const drop = partitionTransform(cursor);
    cursor.expect("WITH");
    return { kind: "changePartitioning", drop, ...addedField(cursor) };
  }
  if (cursor.accept("WRITE")) return writeOrder(cursor);
  if (cursor.accept("SET", "IDENTIFIER", "FIELDS"))
    return { kind: "setIdentifierFields", set: cursor.list(multipartName) };
  if (cursor.accept("DROP", "IDENTIFIER", "FIELDS"))
    return { kind: "setIdentifierFields", drop: cursor.list(multipartName) };
  if ((cursor.at("DROP", "BRANCH") || cursor.at("DROP", "TAG")) && cursor.accept("DROP"))
    return { kind: "dropRef", type: refType(cursor), ifExists: ifExists(cursor), name: identifier(cursor) };
  return cursor.at("CREATE") || cursor.at("REPLACE", "BRANCH") || cursor.at("REPLACE", "TAG") ? ref(cursor) : undefined;
}

function addedField(cursor: Cursor) {
  return { add: partitionTransform(cursor), as: cursor.accept("AS") ? identifier(cursor) : undefined };
}

function writeOrder(cursor: Cursor): IcebergChange {
  let isHashed = cursor.accept("DISTRIBUTED", "BY", "PARTITION");
  const isLocal = cursor.accept("LOCALLY");
  let fields: SortTerm[] | undefined;
  if (cursor.accept("ORDERED", "BY")) fields = sortTerms(cursor);
  else if (!isLocal && cursor.accept("UNORDERED")) fields = [];
  isHashed ||= cursor.accept("DISTRIBUTED", "BY", "PARTITION");
  if (!fields && (isLocal || !isHashed))
    throw notAllowed("WRITE needs ORDERED BY, UNORDERED or DISTRIBUTED BY PARTITION");
  // LOCALLY leaves the table's distribution as it is.
  const implied = isLocal ? undefined : fields?.length ? "range" : "none";
  return { kind: "setWriteOrder", fields: fields ?? [], distribution: isHashed ? "hash" : implied };
}

function ref(cursor: Cursor): IcebergChange {
  const create = cursor.accept("CREATE");
  const replace = cursor.accept(...(create ? ["OR", "REPLACE"] : ["REPLACE"]));
  const head = { type: refType(cursor), ifNotExists: !replace && ifNotExists(cursor), name: identifier(cursor) };
  const snapshotId = cursor.accept("AS", "OF", "VERSION") ? snapshot(cursor) : undefined;
  const maxRefAgeMs = cursor.accept("RETAIN") ? duration(cursor) : undefined;
  const retention = head.type === "branch" && cursor.accept("WITH", "SNAPSHOT", "RETENTION") && snapshotsKept(cursor);
  return { kind: "createRef", ...head, create, replace, snapshotId, maxRefAgeMs, ...retention };
}

function refType(cursor: Cursor): "branch" | "tag" {
  return cursor.expectAny("BRANCH", "TAG") === "TAG" ? "tag" : "branch";
}

function snapshot(cursor: Cursor): bigint {
  if (!atInteger(cursor)) throw cursor.unexpected("the id of a snapshot");
  return BigInt(cursor.next().text);
}

function snapshotsKept(cursor: Cursor) {
  if (cursor.peek(1).key !== "SNAPSHOTS") return { maxSnapshotAgeMs: duration(cursor) };
  const minSnapshotsToKeep = unsignedInteger(cursor);
  cursor.next();
  return { minSnapshotsToKeep, maxSnapshotAgeMs: atInteger(cursor) ? duration(cursor) : undefined };
}

function duration(cursor: Cursor): number {
  return unsignedInteger(cursor) * MILLISECONDS_IN[cursor.expectAny("DAYS", "HOURS", "MINUTES")];
}
