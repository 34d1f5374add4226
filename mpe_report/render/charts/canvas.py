"""What the charts are drawn with. Lines carry their own labels, and differ in dash as well as in colour."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from mpe_report.model.terms import Span

WIDTH = 493
INK, GREY, LIMIT = "#1c2128", "#7b838c", "#a3231b"
_GRID = "#d5d9de"
# After the lab's accent: hues that colour-blind readers tell apart, dark enough for text.
_COLOURS = ("#b85400", "#00785a", "#9c4a86", "#2a7fb8", "#6b5b00")
_DASHES = ("", "5 2", "1.5 2", "7 2 1.5 2", "3 3", "10 3")
MOST_LINES = len(_DASHES)
_POINTS, _LABEL_HEIGHT, _BASELINE = 8, 9, 2.6
_EM = {" ": 0.2, "\u202f": 0.2, "…": 0.95} | dict.fromkeys(".,ilI", 0.25) | dict.fromkeys("()-frt", 0.32)
_EM |= dict.fromkeys("%mMwW", 0.8)  # in Source Sans, where a digit has 0.497
Scale = Callable[[float], float]


@dataclass(frozen=True)
class Shape:
    tag: str
    attributes: Mapping[str, str]
    text: str = ""


@dataclass(frozen=True)
class Pen:
    colour: str
    width: float = 1.2
    dash: str = ""


@dataclass(frozen=True)
class Frame:
    left: float
    top: float
    right: float
    bottom: float


@dataclass(frozen=True)
class Name:
    """The label of a line that ends at `end`."""

    text: str
    end: Span
    colour: str


@dataclass
class Chart:
    height: int
    shapes: list[Shape] = field(default_factory=list)
    width: int = WIDTH

    def add(self, tag: str, text: str = "", **attributes: float | str) -> None:
        shown = {
            key.replace("_", "-"): value if isinstance(value, str) else f"{value:.1f}"
            for key, value in attributes.items()
        }
        self.shapes.append(Shape(tag, {key: value for key, value in shown.items() if value}, text))

    def lines(self, runs: Sequence[Sequence[Span]], pen: Pen) -> None:
        path = "".join(f"{'L' if at else 'M'}{x:.1f} {y:.1f}" for run in runs for at, (x, y) in enumerate(run))
        self.add("path", d=path, fill="none", stroke=pen.colour, stroke_width=pen.width, stroke_dasharray=pen.dash)

    def marks(self, points: Sequence[Span], size: float, fill: str) -> None:
        """Diamonds"""
        path = "".join(f"M{x - size:.1f} {y:.1f}l{size} -{size}l{size} {size}l-{size} {size}z" for x, y in points)
        self.add("path", d=path, fill=fill)

    def label(self, x: float, y: float, text: str, anchor: str = "", colour: str = "") -> None:
        """`y` is the middle of its height. In WeasyPrint text-anchor is slow, and PDFium then clips a digit."""
        shift = {"middle": 0.5, "end": 1}.get(anchor, 0) * text_width(text)
        self.add("text", text, x=x - shift, y=y + _BASELINE, fill=colour)

    def axes(self, frame: Frame, xs: Mapping[float, str], ys: Mapping[float, str], titles: tuple[str, str]) -> None:
        left, top, right, bottom = frame.left, frame.top, frame.right, frame.bottom
        grid = [*([(x, top), (x, bottom)] for x in xs), *([(left, y), (right, y)] for y in ys)]
        self.lines(grid, Pen(_GRID, 0.5))
        self.lines([[(left, top), (left, bottom), (right, bottom)]], Pen(INK, 0.7))
        for x, text in xs.items():
            self.label(x, bottom + 8, text, "middle")
        for y, text in ys.items():
            self.label(left - 4, y, text, "end")
        self.label((left + right) / 2, bottom + 19, titles[0], "middle")
        if titles[1]:
            start = (top + bottom + text_width(titles[1])) / 2
            self.add("text", titles[1], transform=f"translate(8 {start:.1f}) rotate(-90)")

    def names(self, frame: Frame, names: Sequence[Name], room: float) -> None:
        """At the right of the frame, each as level with its line as its neighbours allow, and joined to it."""
        ordered = sorted(names, key=lambda name: name.end[1])
        levels = [name.end[1] for name in ordered]
        for at in range(1, len(levels)):
            levels[at] = max(levels[at], levels[at - 1] + _LABEL_HEIGHT)
        for at in reversed(range(len(levels))):
            levels[at] = min(levels[at], levels[at + 1] - _LABEL_HEIGHT if at + 1 < len(levels) else frame.bottom)
        for name, level in zip(ordered, levels, strict=True):
            self.lines([[name.end, (frame.right, name.end[1]), (frame.right + 7, level)]], Pen(name.colour, 0.3))
            self.label(frame.right + 9, level, shortened(name.text, room - 9), colour=name.colour)


def pens(accent: str) -> list[Pen]:
    return [Pen(colour, dash=dash) for colour, dash in zip((accent, *_COLOURS), _DASHES, strict=True)]


def text_width(text: str) -> float:
    return _POINTS * sum(_EM.get(c) or (1 if ord(c) > 0x2E80 else 0.6 if c.isupper() else 0.5) for c in text)


def shortened(text: str, room: float) -> str:
    """From the middle, because names such as "Antenna 1" differ at their ends."""
    kept, shown = len(text), text
    while text_width(shown) > room + 0.1 and kept > 2:
        kept = min(kept - 1, int(room / 2))
        shown = f"{text[: kept // 2]}…{text[kept // 2 - kept :]}"
    return shown


def scale(domain: Span, start: float, end: float) -> Scale:
    return lambda value: start + (value - domain[0]) / (domain[1] - domain[0]) * (end - start)


def ticks(low: float, high: float, most: int) -> list[float]:
    """Round values that enclose a range."""
    decade = 10.0 ** math.floor(math.log10((high - low) / most))
    step = next(decade * each for each in (1, 2, 5, 10) if (high - low) / (decade * each) <= most)
    return [round(n * step, 9) for n in range(math.floor(low / step), math.ceil(high / step) + 1)]
