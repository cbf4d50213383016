import { illegalArgumentError } from "../../errors/query-error.js";
import type { Expression } from "../../plan/expression.js";
import { ANY_SRID, BINARY, INTEGER, type SpatialType, STRING } from "../../types/data-type.js";
import { checkedSrid } from "../../types/spatial/reference-systems.js";
import { checkedWkb } from "../../types/spatial/wkb.js";
import type { SpatialValue } from "../../types/value.js";
import { scalar } from "../definition.js";
import { withDefault } from "../parameters.js";
import { sql } from "../sql.js";

const SHAPE = ["geography", "geometry"] as const;
const WGS_84 = 4326;
const POINT = "X'0101000000000000000000F03F0000000000000040'";

const kindOf = ({ type }: Expression) => (type.kind === "geography" ? type.kind : "geometry");

/** The type has a coordinate system of its own only where that is written as an INT literal. */
function typeIn(kind: SpatialType["kind"], srid: Expression): SpatialType {
  return {
    kind,
    srid: srid.kind === "literal" && typeof srid.value === "number" ? checkedSrid(kind, srid.value) : ANY_SRID,
  };
}

export const geometryFromWkb = scalar({
  name: "st_geomfromwkb",
  doc: "A geometry from well-known binary, in the coordinate system with this id.",
  example: [`typeof(st_geomfromwkb(${POINT}, 3857))`, "geometry(3857)"],
  params: { wkb: BINARY, srid: withDefault(INTEGER, 0, INTEGER) },
  returns: ([, srid]) => typeIn("geometry", srid),
  folds: "replaced",
  evaluate: (wkb: Uint8Array, srid: number) => [checkedSrid("geometry", srid), checkedWkb(wkb, "geometry")],
});

export const geographyFromWkb = scalar({
  name: "st_geogfromwkb",
  doc: "A geography from well-known binary that holds longitudes and latitudes.",
  example: [`typeof(st_geogfromwkb(${POINT}))`, "geography(4326)"],
  params: { wkb: BINARY },
  returns: { kind: "geography", srid: WGS_84 },
  folds: "replaced",
  evaluate: (wkb: Uint8Array) => [WGS_84, checkedWkb(wkb, "geography")],
});

export const asBinary = scalar({
  name: "st_asbinary",
  doc: "A geometry or geography as well-known binary: little-endian for `NDR`, and big-endian for `XDR`.",
  example: [`hex(st_asbinary(st_geomfromwkb(${POINT}), 'XDR'))`, "00000000013FF00000000000004000000000000000"],
  params: { geo: SHAPE, endianness: withDefault(STRING, "NDR", STRING) },
  returns: BINARY,
  folds: "replaced",
  evaluate([, wkb]: SpatialValue, endianness: string) {
    if (/^[NX]DR$/i.test(endianness)) return checkedWkb(wkb, "geometry", endianness.toUpperCase() === "NDR");
    throw illegalArgumentError("ST_INVALID_ENDIANNESS_VALUE", `'${endianness}' is neither NDR nor XDR.`, {
      endianness,
    });
  },
});

export const srid = scalar({
  name: "st_srid",
  doc: "The id of the coordinate system of a geometry or geography.",
  example: [`st_srid(st_geogfromwkb(${POINT}))`, "4326"],
  params: { geo: SHAPE },
  returns: INTEGER,
  folds: "replaced",
  canFail: false,
  evaluate: ([id]: SpatialValue) => id,
  lower: ([shape]) => sql`struct_extract(${shape}, 'f0')`,
});

export const setSrid = scalar({
  name: "st_setsrid",
  doc: "The same coordinates, taken to be in another coordinate system.",
  example: [`st_srid(st_setsrid(st_geomfromwkb(${POINT}), 3857))`, "3857"],
  params: { geo: SHAPE, srid: INTEGER },
  returns: ([shape, id]) => typeIn(kindOf(shape), id),
  folds: "replaced",
  compile:
    (call) =>
    ([, wkb]: SpatialValue, id: number) => [checkedSrid(kindOf(call), id), wkb],
});
