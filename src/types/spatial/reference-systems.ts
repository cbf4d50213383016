import { illegalArgumentError } from "../../errors/query-error.js";
import { ANY_SRID, type SpatialType } from "../data-type.js";
import { ESRI_SRIDS, GEOGRAPHIC_SRIDS, KNOWN_SRIDS } from "./srid-ranges.js";

type Kind = SpatialType["kind"];

/** The systems that do not go by their registry's name and their number. */
const OWN_NAMES = new Map([
  [ANY_SRID, "SRID:ANY"],
  [0, "SRID:0"],
  [4267, "OGC:CRS27"],
  [4269, "OGC:CRS83"],
  [4326, "OGC:CRS84"],
]);

function memberOf(ranges: string): (srid: number) => boolean {
  let members: Set<number> | undefined;
  const expand = (range: string) => {
    const [first, last = first] = range.split("-").map(Number);
    return Array.from({ length: last - first + 1 }, (_, i) => first + i);
  };
  return (srid) => {
    members ??= new Set(ranges.trim().split(/\s/).flatMap(expand));
    return members.has(srid);
  };
}

const [isKnown, isGeographic, isEsri] = [KNOWN_SRIDS, GEOGRAPHIC_SRIDS, ESRI_SRIDS].map(memberOf);

function isValidSrid(kind: Kind, srid: number): boolean {
  return kind === "geography" ? isGeographic(srid) : srid === 0 || isKnown(srid);
}

/** Fails unless a value of this kind can be in that coordinate system. */
export function checkedSrid(kind: Kind, srid: number): number {
  if (isValidSrid(kind, srid)) return srid;
  const detail = `${srid} is not the id of a coordinate system for a ${kind}.`;
  throw illegalArgumentError("ST_INVALID_SRID_VALUE", detail, { srid: String(srid) });
}

export function spatialType(kind: Kind, srid: number): SpatialType {
  return { kind, srid: srid === ANY_SRID ? srid : checkedSrid(kind, srid) };
}

/** The name that JSON schemas and Parquet give a coordinate system, such as `EPSG:3857`. */
export function crsName(srid: number): string {
  return OWN_NAMES.get(srid) ?? registryName(srid);
}

function registryName(srid: number): string {
  return `${isEsri(srid) ? "ESRI" : "EPSG"}:${srid}`;
}

export function spatialTypeOfCrs(kind: Kind, crs: string): SpatialType {
  const srid = [...OWN_NAMES].find(([, name]) => name === crs)?.[0] ?? Number(crs.split(":")[1]);
  const isNamed = crs === crsName(srid) || crs === registryName(srid);
  if (isNamed && (srid === ANY_SRID || isValidSrid(kind, srid))) return { kind, srid };
  throw illegalArgumentError("ST_INVALID_CRS_VALUE", `${crs} is not a coordinate system for a ${kind}.`, { crs });
}
