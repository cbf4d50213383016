// Runs a finite automaton over text. A state is the address of its row of 256 next states.

/** Each step waits for the one before it, so four texts go at once. `lanes` holds the four states, then where each reads. */
export function advanceFour(lanes: usize, length: usize): void {
  let a = load<usize>(lanes, 0);
  let b = load<usize>(lanes, 4);
  let c = load<usize>(lanes, 8);
  let d = load<usize>(lanes, 12);
  const textA = load<usize>(lanes, 16);
  const textB = load<usize>(lanes, 20);
  const textC = load<usize>(lanes, 24);
  const textD = load<usize>(lanes, 28);
  for (let i: usize = 0; i < length; i++) {
    a = next(a, textA + i);
    b = next(b, textB + i);
    c = next(c, textC + i);
    d = next(d, textD + i);
  }
  store<usize>(lanes, a, 0);
  store<usize>(lanes, b, 4);
  store<usize>(lanes, c, 8);
  store<usize>(lanes, d, 12);
}

function next(state: usize, at: usize): usize {
  return load<usize>(state + (usize(load<u8>(at)) << 2));
}
