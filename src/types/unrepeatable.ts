// The result of parsing or analysis is used again only if nothing in it depended on the moment: on the clock, on chance,
// or on what a session held. Whatever reads one of those says so here, and the caller compares two counts.

let count = 0;

export function unrepeatable<T>(value: T): T {
  count++;
  return value;
}

export function unrepeatableCount(): number {
  return count;
}
