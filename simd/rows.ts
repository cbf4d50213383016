// The memory that rows pass through. A routine makes several short passes over it, because the processor can overlap
// the rounds of a short loop and not those of a long one.

export const CAPACITY: i32 = 512;
/** The gap keeps the columns of one row in different cache sets. */
export const COLUMN_BYTES: i32 = CAPACITY * 8 + 128;
export const REGISTER_COUNT: i32 = 32;
/** The caller's columns: arguments and results. */
export const REGISTERS: usize = memory.data(REGISTER_COUNT * COLUMN_BYTES, 64);

/** The routines' own columns. */
export const SCRATCH_0: usize = memory.data(COLUMN_BYTES, 64);
export const SCRATCH_1: usize = memory.data(COLUMN_BYTES, 64);
export const SCRATCH_2: usize = memory.data(COLUMN_BYTES, 64);
export const SCRATCH_3: usize = memory.data(COLUMN_BYTES, 64);
export const SCRATCH_4: usize = memory.data(COLUMN_BYTES, 64);
