export function groupedBy<T>(items: readonly T[], keyOf: (item: T) => string): T[][] {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}

/** Runs of items, each as long as it can be within a total size. */
export function packed<T extends { readonly size: number }>(items: readonly T[], most: number): T[][] {
  const bins: T[][] = [];
  let filled = Number.POSITIVE_INFINITY;
  for (const item of items) {
    if (filled + item.size > most) {
      bins.push([]);
      filled = 0;
    }
    bins[bins.length - 1].push(item);
    filled += item.size;
  }
  return bins;
}
