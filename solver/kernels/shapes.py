"""Counts over the periods in which somebody is busy on a day."""

from solver.kernels.machine import (
    count_bits,
    inline,
    leading_zeros,
    lowest_bit,
    shift_down,
    without_lowest_bit,
)
from solver.kernels.state import Search


@inline
def gaps_in(s: Search, day: int, busy: int) -> int:
    first_to_last = shift_down(-1, leading_zeros(busy | 1)) & (busy ^ -busy)
    return count_bits(first_to_last & ~busy & s.teaching[day])


@inline
def isolated_in(busy: int) -> int:
    return count_bits(busy & ~(busy << 1) & ~shift_down(busy, 1))


@inline
def minutes_in(s: Search, busy: int) -> int:
    minutes = 0
    while busy:
        minutes += s.minutes[lowest_bit(busy)]
        busy = without_lowest_bit(busy)
    return minutes
