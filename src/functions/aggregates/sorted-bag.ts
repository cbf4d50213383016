const MOST_IN_A_BLOCK = 2048;

/** The first index up to `length` that passes a test which, once passed, all later ones pass too. */
export function firstIndexWhere(length: number, test: (index: number) => boolean): number {
  let low = 0;
  for (let high = length; low < high; ) {
    const middle = (low + high) >> 1;
    if (test(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Numbers in order, with equal ones as they came. They stand in blocks, so that adding one moves few others. */
export class SortedBag {
  size = 0;
  private readonly blocks: number[][] = [[]];

  constructor(private readonly compare: (a: number, b: number) => number) {}

  add(value: number): void {
    const { blocks, compare } = this;
    const index = firstIndexWhere(blocks.length - 1, (i) => compare(blocks[i + 1][0], value) > 0);
    const block = blocks[index];
    block.splice(
      firstIndexWhere(block.length, (i) => compare(block[i], value) > 0),
      0,
      value,
    );
    if (block.length > MOST_IN_A_BLOCK) blocks.splice(index + 1, 0, block.splice(MOST_IN_A_BLOCK / 2));
    this.size++;
  }

  at(rank: number): number {
    let [index, rest] = [0, rank];
    while (rest >= this.blocks[index].length) rest -= this.blocks[index++].length;
    return this.blocks[index][rest];
  }
}
