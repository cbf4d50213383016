// Dates and timestamps in ISO 8601, for the years 1000 to 9999. `quote` is a byte to put around each, or 0.
import { DECLINED, newTexts, setText } from "./texts";
import { appendByte, begin, finish, isValid } from "./workspace";

const FIRST_DAY: i32 = -354285;
const LAST_DAY: i32 = 2932896;
const MILLIS_PER_DAY: u64 = 86400000;
const DASH: u32 = 0x2d;
const COLON: u32 = 0x3a;

function appendTwo(out: usize, value: u32): usize {
  store<u16>(out, 0x3030 + value / 10 + ((value % 10) << 8));
  return out + 2;
}

/** Years are counted from March, which puts the leap day last. */
function appendDate(out: usize, days: i32): usize {
  const quarters = 4 * u32(days + 719468) + 3;
  const inCentury = (quarters % 146097) | 3;
  const fifths = 5 * ((inCentury % 1461) >> 2) + 2;
  const fromMarch = fifths / 153;
  const year = 100 * (quarters / 146097) + inCentury / 1461 + u32(fromMarch >= 10);
  let end = appendByte(appendTwo(appendTwo(out, year / 100), year % 100), DASH);
  end = appendByte(appendTwo(end, fromMarch >= 10 ? fromMarch - 9 : fromMarch + 3), DASH);
  return appendTwo(end, (fifths % 153) / 5 + 1);
}

function appendTime(out: usize, millis: u32): usize {
  let end = appendByte(appendTwo(appendByte(out, 0x54), millis / 3600000), COLON);
  end = appendByte(appendTwo(end, (millis / 60000) % 60), COLON);
  end = appendByte(appendTwo(end, (millis / 1000) % 60), 0x2e);
  return appendTwo(appendByte(end, 0x30 + ((millis / 100) % 10)), millis % 100);
}

function appendOffset(out: usize, seconds: i32): usize {
  if (!seconds) return appendByte(out, 0x5a);
  const minutes = u32(abs(seconds)) / 60;
  return appendTwo(
    appendByte(appendTwo(appendByte(out, seconds < 0 ? DASH : 0x2b), minutes / 60), COLON),
    minutes % 60,
  );
}

function appendQuote(out: usize, quote: u32): usize {
  return quote ? appendByte(out, quote) : out;
}

export function dateTexts(values: usize, validity: usize, length: usize, quote: u32): usize {
  const texts = newTexts(length);
  let out = begin();
  for (let row: usize = 0; row < length; row++) {
    const days = load<i32>(values + (row << 2));
    if (!isValid(validity, row)) setText(texts, row, 0, 0);
    else if (days < FIRST_DAY || days > LAST_DAY) setText(texts, row, 0, DECLINED);
    else {
      const start = out;
      out = appendQuote(appendDate(appendQuote(out, quote), days), quote);
      setText(texts, row, start, out);
    }
  }
  finish(out);
  return texts;
}

/** To the millisecond. `offsets` has each row's seconds ahead of UTC, or is 0 for timestamps with no zone. */
export function timestampTexts(values: usize, validity: usize, length: usize, quote: u32, offsets: usize): usize {
  const texts = newTexts(length);
  let out = begin();
  for (let row: usize = 0; row < length; row++) {
    const offset = offsets ? load<i32>(offsets + (row << 2)) : 0;
    const micros = load<i64>(values + (row << 3)) + i64(offset) * 1000000;
    const millis = (u64(micros) + u64(-FIRST_DAY) * MILLIS_PER_DAY * 1000) / 1000;
    const days = millis / MILLIS_PER_DAY;
    if (!isValid(validity, row)) setText(texts, row, 0, 0);
    else if (days > u64(LAST_DAY - FIRST_DAY) || offset % 60) setText(texts, row, 0, DECLINED);
    else {
      const start = out;
      out = appendDate(appendQuote(out, quote), i32(days) + FIRST_DAY);
      out = appendTime(out, u32(millis - days * MILLIS_PER_DAY));
      out = appendQuote(offsets ? appendOffset(out, offset) : out, quote);
      setText(texts, row, start, out);
    }
  }
  finish(out);
  return texts;
}
