// Joins texts into one for each row. `marks` has three texts: what opens a row, what parts its items, and what closes it.
import { endOf, newTexts, setText, startOf } from "./texts";
import { append, begin, finish, isValid } from "./workspace";

function appendText(out: usize, texts: usize, row: usize): usize {
  return append(out, startOf(texts, row), endOf(texts, row));
}

/**
 * `fields` has the address of each column of texts. `labels` has for each what goes before it, the separator included,
 * and `nulls` what stands for its NULL; where that is NULL too, the field is left out. A row with no bytes is NULL.
 */
export function joinFields(
  fields: usize,
  count: usize,
  validity: usize,
  length: usize,
  marks: usize,
  labels: usize,
  nulls: usize,
): usize {
  const texts = newTexts(length);
  const separatorSize = endOf(marks, 1) - startOf(marks, 1);
  let out = begin();
  for (let row: usize = 0; row < length; row++) {
    setText(texts, row, 0, 0);
    if (!isValid(validity, row)) continue;
    const start = out;
    let skipped = separatorSize;
    out = appendText(out, marks, 0);
    for (let i: usize = 0; i < count; i++) {
      const field = load<usize>(fields + (i << 2));
      const isPresent = startOf(field, row) !== 0;
      if (!isPresent && !startOf(nulls, i)) continue;
      out = append(out, startOf(labels, i) + skipped, endOf(labels, i));
      out = isPresent ? appendText(out, field, row) : appendText(out, nulls, i);
      skipped = 0;
    }
    if (out === start) continue;
    out = appendText(out, marks, 2);
    setText(texts, row, start, out);
  }
  finish(out);
  return texts;
}

/** `lists` are in the engine's layout. A fourth text of `marks` stands for a NULL element. */
export function joinElements(lists: usize, elements: usize, validity: usize, length: usize, marks: usize): usize {
  const texts = newTexts(length);
  let out = begin();
  for (let row: usize = 0; row < length; row++) {
    setText(texts, row, 0, 0);
    if (!isValid(validity, row)) continue;
    const start = out;
    const first = load<usize>(lists + (row << 4));
    const end = first + load<usize>(lists + (row << 4), 8);
    out = appendText(out, marks, 0);
    for (let i = first; i < end; i++) {
      if (i > first) out = appendText(out, marks, 1);
      out = startOf(elements, i) ? appendText(out, elements, i) : appendText(out, marks, 3);
    }
    out = appendText(out, marks, 2);
    setText(texts, row, start, out);
  }
  finish(out);
  return texts;
}
