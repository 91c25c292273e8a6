"""Estimates, and the Python types of all counts and probabilities."""

from __future__ import annotations

from fractions import Fraction

# The ends, the confidence, and the whole as text.
Interval = tuple[Fraction, Fraction, float, str]


class Estimate(Fraction):
    """A number that is only estimated. The true one is from `low` to `high`, with a probability of `confidence`.

    A `confidence` of 1 means that these are sure bounds, and that no method had an estimate.

    >>> import tocsat
    >>> found = tocsat.count("{ p(1..40) }. :- p(1), p(2).", approximate=True, method="sampling", seed=1)
    >>> found.low <= 3 * 2**38 <= found.high < 1.1 * found
    True
    """

    low: Fraction
    high: Fraction
    confidence: float
    _interval: Interval

    def __new__(cls, value: Fraction, interval: Interval) -> Estimate:
        estimate = super().__new__(cls, value)
        (estimate.low, estimate.high, estimate.confidence, _), estimate._interval = interval, interval
        return estimate

    def __repr__(self) -> str:
        return f"Estimate({self._interval[3]})"

    __str__ = __repr__

    def __reduce__(self) -> tuple[type[Estimate], tuple[Fraction, Interval]]:
        return Estimate, (Fraction(self), self._interval)

    def __copy__(self) -> Estimate:
        return self

    def __deepcopy__(self, _: object) -> Estimate:
        return self

    @classmethod
    def from_float(cls, f: float) -> Fraction:  # type: ignore[override]
        """Comparisons with a `float` call this."""
        return Fraction.from_float(f)


def as_number(value: Fraction, is_weighted: bool, interval: Interval | None) -> int | Fraction:
    if interval:
        return Estimate(value, interval)
    return value if is_weighted or value.denominator != 1 else value.numerator


def as_probabilities(marginals: list[tuple[str, float, Interval | None]]) -> dict[str, float | Estimate]:
    return {
        symbol: Estimate(Fraction(repr(value)), interval) if interval else value
        for symbol, value, interval in marginals
    }
