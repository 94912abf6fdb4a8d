"""How numbers are printed, the same on the page, in snapshots and on the command line."""

from mcmodel import SchemeResult


def rate_text(value: float) -> str:
    """A capacity or a rate, to three decimals."""
    return f"{value:.3f}"


def size_text(value: float) -> str:
    """A quantity of any size, to three significant digits."""
    mantissa, _, exponent = f"{value:#.3g}".partition("e")
    return mantissa.rstrip(".") + (f"e{int(exponent)}" if exponent else "")


def percent_text(percent: float) -> str:
    return f"{percent:+z.1f} %" if abs(percent) < 1e6 else f"{percent:+.2e} %"


def gain_text(scheme: SchemeResult, baseline: SchemeResult | None) -> str:
    """A scheme's gain over a baseline; empty where there is nothing to compare."""
    if baseline is None or baseline.name == scheme.name or baseline.capacity <= 0:
        return ""
    return percent_text(100 * (scheme.capacity / baseline.capacity - 1))
