// Well-known binary, as ISO defines it. A shape is a byte order, a type, and then coordinates or other shapes.
import { illegalArgumentError, tooLarge } from "../../errors/query-error.js";
import type { SpatialType } from "../data-type.js";

const [POINT, LINE, POLYGON, COLLECTION] = [1, 2, 3, 7];
/** The thousands of a type say whether points have a height, a measure, or both. */
const COORDINATE_COUNTS = [2, 3, 3, 4];
const MOST_DEPTH = 1000;

/** Checks a shape, and gives it in the byte order wanted, without any bytes that follow it. */
export function checkedWkb(wkb: Uint8Array, kind: SpatialType["kind"], littleEndian = true): Uint8Array {
  const copier = new Copier(wkb, kind === "geography", littleEndian);
  copier.shape(0);
  return copier.copy.subarray(0, copier.position);
}

class Copier {
  readonly copy: Uint8Array;
  position = 0;
  private readonly view: DataView;
  private readsLittleEndian = true;

  constructor(
    wkb: Uint8Array,
    private readonly isOnGlobe: boolean,
    private readonly writesLittleEndian: boolean,
  ) {
    this.copy = new Uint8Array(wkb);
    this.view = new DataView(this.copy.buffer);
  }

  /** `parent` is the type of the shape that this one is a part of. */
  shape(depth: number, parent?: number): void {
    if (depth > MOST_DEPTH) throw tooLarge("A shape is nested too deeply");
    const start = this.position;
    if (start + 5 > this.copy.length) throw invalid("The bytes end too soon", start);
    if (this.copy[start] > 1) throw invalid(`${this.copy[start]} is no byte order`, start);
    this.readsLittleEndian = this.copy[start] === 1;
    this.copy[this.position++] = Number(this.writesLittleEndian);
    const code = this.count();
    const [type, dimensions] = [code % 1000, Math.floor(code / 1000)];
    const size = COORDINATE_COUNTS[dimensions];
    const fitsParent =
      parent === undefined ||
      (Math.floor(parent / 1000) === dimensions && [COLLECTION, type + 3].includes(parent % 1000));
    if (!size || type < POINT || type > COLLECTION || !fitsParent)
      throw invalid(`A shape of type ${code} cannot stand here`, start + 1);
    if (type === POINT) this.point(size, true);
    else if (type === LINE) this.line(size, false);
    else
      for (let parts = this.count(); parts > 0; parts--) {
        if (type === POLYGON) this.line(size, true);
        else this.shape(depth + 1, code);
      }
  }

  private line(size: number, isRing: boolean): void {
    const start = this.position;
    const count = this.count();
    if (isRing ? count < 4 : count === 1) throw invalid("A line has too few points", start);
    const first = count > 0 ? this.point(size, false) : [];
    let last = first;
    for (let i = 1; i < count; i++) last = this.point(size, false);
    if (isRing && (first[0] !== last[0] || first[1] !== last[1]))
      throw invalid("A ring does not end where it starts", start);
  }

  /** An empty point is written with NaNs. */
  private point(size: number, mayBeEmpty: boolean): number[] {
    const start = this.position;
    const coordinates = Array.from({ length: size }, () => this.view.getFloat64(this.take(8), this.writesLittleEndian));
    const isOffGlobe = this.isOnGlobe && (Math.abs(coordinates[0]) > 180 || Math.abs(coordinates[1]) > 90);
    const isValid = (value: number) => Number.isFinite(value) || (mayBeEmpty && Number.isNaN(value));
    if (isOffGlobe || !coordinates.every(isValid)) throw invalid("A coordinate is out of range", start);
    return coordinates;
  }

  private count(): number {
    return this.view.getUint32(this.take(4), this.writesLittleEndian);
  }

  /** Puts the next number in the order wanted, and says where it stands. */
  private take(length: number): number {
    const start = this.position;
    this.position += length;
    if (this.position > this.copy.length) throw invalid("The bytes end too soon", start);
    if (this.readsLittleEndian !== this.writesLittleEndian) this.copy.subarray(start, this.position).reverse();
    return start;
  }
}

function invalid(parseError: string, position: number) {
  const detail = `This is not well-known binary. ${parseError}, at byte ${position}.`;
  return illegalArgumentError("WKB_PARSE_ERROR", detail, { parseError, pos: String(position) });
}
