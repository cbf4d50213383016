import { checkedInt, ExactValue } from "./exact-value.js";

abstract class Shape extends ExactValue {
  /** The shape, as well-known binary. */
  readonly wkb: Uint8Array;
  /** The id of its coordinate system, such as 4326. */
  readonly srid: number;

  constructor(wkb: Uint8Array, srid: number) {
    super();
    this.wkb = wkb;
    this.srid = checkedInt(srid, "An SRID");
  }

  override toString(): string {
    return `SRID=${this.srid};${Buffer.from(this.wkb).toString("hex").toUpperCase()}`;
  }
}

/** A GEOMETRY: a shape on a plane. */
export class Geometry extends Shape {
  readonly kind = "geometry";

  constructor(wkb: Uint8Array, srid = 0) {
    super(wkb, srid);
  }
}

/** A GEOGRAPHY: a shape on the globe, in longitudes and latitudes. */
export class Geography extends Shape {
  readonly kind = "geography";

  constructor(wkb: Uint8Array, srid = 4326) {
    super(wkb, srid);
  }
}
