"""Line charts drawn as SVG on the server, so that a page and a PDF show the same picture."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.template.loader import render_to_string
from django.utils.safestring import SafeString

from core import display
from core.dates import Month, months_through

WIDTH, HEIGHT = 760, 260
TOP, RIGHT, BOTTOM = 14, 40, 26
COLOURS = ("#1d4f91", "#b45309", "#0f766e", "#7c3aed")
MOST_POINTS = 800

Point = tuple[date, Decimal]


@dataclass(frozen=True)
class Curve:
    label: str
    points: Sequence[Point]
    stepped: bool = False  # a balance holds until it changes; an index moves in between
    dashed: bool = False


@dataclass(frozen=True)
class Band:
    """A shaded range of values, such as the one in which a threshold is not passed."""

    label: str
    low: Decimal
    high: Decimal
    since: date | None = None


@dataclass(frozen=True)
class Mark:
    label: str
    on: date


class _Scale:
    def __init__(self, days: Sequence[date], values: Sequence[Decimal]) -> None:
        self.first, self.last = min(days), max(days)
        low, high = min(values), max(values)
        rough = (high - low) / 5 or abs(high) / 10 or Decimal(1)
        unit = Decimal(1).scaleb(rough.adjusted())
        step = next(unit * factor for factor in (1, 2, 5, 10) if unit * factor >= rough)
        lowest = math.floor(low / step)
        highest = max(math.ceil(high / step), lowest + 1)
        self.levels = [step.normalize() * number for number in range(lowest, highest + 1)]
        self.left = 16 + 7 * max(len(display.number(level)) for level in self.levels)

    def x(self, day: date) -> int:
        share = (day - self.first).days / max((self.last - self.first).days, 1)
        return round(self.left + max(share, 0) * (WIDTH - self.left - RIGHT))

    def y(self, value: Decimal) -> int:
        share = (value - self.levels[0]) / (self.levels[-1] - self.levels[0])
        return round(HEIGHT - BOTTOM - share * (HEIGHT - BOTTOM - TOP))

    def day_labels(self) -> list[tuple[int, str]]:
        months = list(months_through(Month.of(self.first), Month.of(self.last)))
        if len(months) < 3:
            days = {self.first, self.first + (self.last - self.first) / 2, self.last}
            return [(self.x(day), day.isoformat()) for day in sorted(days)]
        every = next((n for n in (1, 2, 3, 6, 12, 24, 60) if len(months) <= 8 * n), 240)
        return [
            (self.x(month.first_day), str(month.year if every >= 12 else month))
            for month in months
            if (month.year * 12 + month.month - 1) % every == 0 and month.first_day >= self.first
        ]

    def path(self, line: Curve) -> str:
        points = sorted(line.points)
        points = [*points[: -1 : len(points) // MOST_POINTS + 1], points[-1]]
        moves = [f"M{self.x(points[0][0])} {self.y(points[0][1])}h0"]
        for day, value in points[1:]:
            x, y = self.x(day), self.y(value)
            moves.append(f"H{x}V{y}" if line.stepped else f"L{x} {y}")
        return "".join(moves)


def line_chart(
    title: str, lines: Sequence[Curve], *, band: Band | None = None, marks: Sequence[Mark] = ()
) -> SafeString:
    """The SVG, or an empty string when there is nothing to draw. Show it with core/chart.html."""
    lines = [line for line in lines if line.points]
    if not lines:
        return SafeString("")
    points = [point for line in lines for point in line.points]
    scale = _Scale(
        [day for day, _ in points] + [mark.on for mark in marks],
        [value for _, value in points] + ([band.low, band.high] if band else []),
    )
    drawn = [
        {"line": line, "path": scale.path(line), "colour": COLOURS[index % len(COLOURS)]}
        for index, line in enumerate(lines)
    ]
    legend = [(line.label, COLOURS[index % len(COLOURS)]) for index, line in enumerate(lines)]
    shaded = None
    if band:
        left, top = scale.x(band.since or scale.first), scale.y(band.high)
        shaded = (left, top, max(WIDTH - RIGHT - left, 0), scale.y(band.low) - top)
        legend.append((band.label, "#d5e2f3"))
    context = {
        "title": title,
        "width": WIDTH,
        "height": HEIGHT + 6 + 18 * math.ceil(len(legend) / 2),
        "left": scale.left,
        "right": WIDTH - RIGHT,
        "top": TOP,
        "bottom": HEIGHT - BOTTOM,
        "levels": [(scale.y(level), display.number(level)) for level in scale.levels],
        "days": scale.day_labels(),
        "lines": drawn,
        "band": shaded,
        "marks": [
            (scale.x(mark.on), TOP + 12 + 15 * (index % 3), mark.label)
            for index, mark in enumerate(marks)
        ],
        "legend": [
            (scale.left + index % 2 * 300, HEIGHT + 4 + 18 * (index // 2), label, colour)
            for index, (label, colour) in enumerate(legend)
        ],
    }
    return render_to_string("core/chart.svg", context)
