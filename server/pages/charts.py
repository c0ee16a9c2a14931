"""The geometry of the small pictures that templates draw in SVG."""

from typing import NamedTuple

from reelgraph.catalog.published.browsing import Counted

YEARS = 130
"""A chart shows at most this many years, so that one mistyped date cannot flatten it."""
LEAST_YEARS = 14
ROW = 30


class Bar(NamedTuple):
    """Its position and size are percentages of the chart."""

    year: int
    records: int
    x: float
    height: float


class YearChart(NamedTuple):
    bars: list[Bar]
    width: float
    ticks: list[tuple[int, float]]
    years: dict[int, int]
    peak: int


def by_year(years: dict[int, int]) -> YearChart | None:
    if len(years) < 2:
        return None
    start = max(years, key=lambda first: sum(n for year, n in years.items() if first <= year < first + YEARS))
    shown = {year: records for year, records in years.items() if start <= year < start + YEARS}
    margin = max(1, (LEAST_YEARS - (max(shown) - start)) // 2)
    first, last = start - margin, max(shown) + margin
    step = next(step for step in (2, 5, 10, 20, 25) if (last - first) / step <= 7)
    width, peak = 100 / (last - first + 1), max(shown.values())
    return YearChart(
        bars=[Bar(year, n, (year - first) * width, max(1.5, 100 * n / peak)) for year, n in shown.items()],
        width=width,
        ticks=[(year, (year - first + 0.5) * width) for year in range(first + 1, last) if year % step == 0],
        years=years,
        peak=peak,
    )


class Spoke(NamedTuple):
    companion: Counted
    y: int
    weight: float


def fan(companions: list[Counted]) -> list[Spoke]:
    """Companions down the side of a fan, which leaves room for long names."""
    peak = max((companion.records for companion in companions), default=1)
    return [
        Spoke(companion, ROW * number + ROW // 2, 1 + 3 * companion.records / peak if peak > 1 else 1.5)
        for number, companion in enumerate(companions)
    ]
