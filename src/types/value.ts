/**
 * A value of a Spark type. Values carry no type of their own; it always travels beside them.
 *
 * | Type                              | Held as                                           |
 * |-----------------------------------|---------------------------------------------------|
 * | byte, short, integer, double      | number (integers are never -0)                    |
 * | float                             | number, rounded by `Math.fround`                  |
 * | long                              | bigint                                            |
 * | decimal                           | bigint, unscaled                                  |
 * | date; year-month interval         | number of days since 1970; of months              |
 * | timestamps; day-time interval     | bigint microseconds since 1970; of microseconds   |
 * | time                              | bigint nanoseconds since midnight                 |
 * | geometry, geography               | `SpatialValue`                                    |
 * | array, struct                     | array of the elements; of the fields, by position |
 */
export type Value = null | Present;

export type Present =
  boolean | number | bigint | string | Uint8Array | CalendarInterval | MapValue | VariantValue | readonly Value[];

export type Row = readonly Value[];

export interface CalendarInterval {
  readonly months: number;
  readonly days: number;
  readonly micros: bigint;
}

export interface MapValue {
  readonly keys: readonly Value[];
  readonly values: readonly Value[];
}

/** A shape's coordinate system, and the shape as little-endian well-known binary. */
export type SpatialValue = readonly [srid: number, wkb: Uint8Array];

/** A variant in its standard binary encoding. */
export interface VariantValue {
  readonly value: Uint8Array;
  readonly metadata: Uint8Array;
}
