// AssemblyScript versions of the costliest double functions, and of the arithmetic between them, two rows at a time.
// A routine takes the size of a column in bytes, then the addresses of its results and of its arguments. It gives the
// very bits of its definition in src/functions, or NaN for a row that it leaves to that, and tells whether it left any.
// `advanceFour` is apart from these: it checks the lines of text files.

export { atan2 } from "./angle";
export { degrees, minus, plus, radians, times } from "./arithmetic";
export { advanceFour } from "./automaton";
export { cos, SINES, sin, tan } from "./circular";
export { hypot } from "./hypotenuse";
export { CAPACITY, COLUMN_BYTES, REGISTER_COUNT, REGISTERS } from "./rows";
