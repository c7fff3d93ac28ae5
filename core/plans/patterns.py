"""The orders in which a joint's bolts are tightened. Bolts count from 1, clockwise."""

import math
from functools import lru_cache

# The commonly published cross patterns go in fours, so only each four's first bolt is listed.
_PUBLISHED_STARTS = {
    4: (1,),
    8: (1, 2),
    12: (1, 2, 3),
    16: (1, 3, 2, 4),
    20: (1, 3, 5, 2, 4),
    24: (1, 4, 2, 5, 3, 6),
    32: (1, 5, 3, 7, 2, 6, 4, 8),
}


def is_published(bolts: int) -> bool:
    return bolts in _PUBLISHED_STARTS


@lru_cache(maxsize=32)
def cross_order(bolts: int) -> tuple[int, ...]:
    """Returns the cross pattern: in fours or opposite pairs if the count allows, else as a star.

    >>> cross_order(8)
    (1, 5, 3, 7, 2, 6, 4, 8)
    """
    if bolts % 2:
        # The golden step spreads the bolts most evenly, and never lets one side get far ahead.
        steps = (step for step in range(1, bolts // 2 + 1) if math.gcd(step, bolts) == 1)
        step = min(steps, key=lambda step: abs(step / bolts - 0.382), default=1)
        return tuple(turn * step % bolts + 1 for turn in range(bolts))
    offsets = [0, bolts // 2] + ([] if bolts % 4 else [bolts // 4, 3 * bolts // 4])
    starts = _PUBLISHED_STARTS.get(bolts) or _widest_gap_first(bolts // len(offsets))
    return tuple(start + offset for start in starts for offset in offsets)


def centre_out_order(bolts: int, columns: int) -> tuple[int, ...]:
    """Returns the order for bolts in rows: from the middle out, each followed by its opposite."""
    middle = (math.ceil(bolts / columns) - 1) / 2, (columns - 1) / 2

    def rank(index: int) -> tuple[float, int]:
        row, column = divmod(index, columns)
        opposite = round(2 * middle[0] - row) * columns + columns - 1 - column
        return math.dist((row, column), middle), min(index, opposite)

    return tuple(index + 1 for index in sorted(range(bolts), key=rank))


def _widest_gap_first(count: int) -> tuple[int, ...]:
    """Returns 1 to `count` around a circle, each as far as it can be from all before it.

    A tie goes to the one farthest from the last, and then to the lowest.
    """
    order = [0]
    clearance = [count] * count
    while len(order) < count:
        away = [min((at - order[-1]) % count, (order[-1] - at) % count) for at in range(count)]
        clearance = list(map(min, clearance, away))
        ranks = list(zip(clearance, away, strict=True))
        order.append(ranks.index(max(ranks)))
    return tuple(at + 1 for at in order)
