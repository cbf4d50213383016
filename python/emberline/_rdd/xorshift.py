"""The generator from which `repartition` takes the partition that gets the first batch."""

SEED_OF_SEEDS = 0x3C074A61


def first_draw(seed: int) -> int:
    """The first 31 bits from Spark's `XORShiftRandom`."""
    data = seed.to_bytes(8, "big")
    low = _murmur3(data, SEED_OF_SEEDS)
    state = _murmur3(data, low) << 32 | low
    state ^= (state << 21) % 2**64
    state ^= state >> 35
    return (state ^ state << 4) % 2**31


def _murmur3(data: bytes, state: int) -> int:
    for start in range(0, len(data), 4):
        word = _rotated(int.from_bytes(data[start : start + 4], "little") * 0xCC9E2D51, 15) * 0x1B873593
        state = (_rotated(state ^ word, 13) * 5 + 0xE6546B64) % 2**32
    state ^= len(data)
    for shift, factor in ((16, 0x85EBCA6B), (13, 0xC2B2AE35), (16, 1)):
        state = (state ^ state >> shift) * factor % 2**32
    return state


def _rotated(word: int, bits: int) -> int:
    word %= 2**32
    return (word << bits | word >> 32 - bits) % 2**32
