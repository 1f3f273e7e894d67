"""What every format offers: named columns, read in blocks."""

import abc
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, NamedTuple

import attrs
import numpy as np

import weldlife as wl
from weldlife_files.table import units
from weldlife_files.table.cells import normal
from weldlife_files.table.stamps import Stamps

BLOCK_SAMPLES = 1 << 19
SAMPLE_ROWS = 300
"""The layout, the decimal mark and the columns' roles are found from this many rows."""

LABEL_ROWS = 2000
"""About so many rows of each stretch of a long file are looked at for labels."""

MOST_TEXTS = 200
"""So many different cells of a column of text count as remarks."""

Kind = Literal["number", "moment", "text", "empty"]


def spaced(text: str) -> str:
    """Spell CamelCase and snake_case as lower-case words, and keep the signs among them."""
    text = normal(re.sub(r"(?<=10)(?=[⁰¹²³⁴⁵⁶⁷⁸⁹])", "^", text))
    return re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])|_", " ", text).lower()


def words(text: str) -> list[str]:
    """Split a name into lower-case words, at spaces, punctuation and capitals."""
    return re.findall(r"[^\W_]+", spaced(text))


class Run(NamedTuple):
    """Samples at one rate, from `start` to the next run."""

    start: int
    step_s: float
    follows_gap: bool = False


@attrs.frozen(eq=False)
class Column:
    """`header` is as the file has it, or the column's number; `name` is without the unit."""

    index: int
    header: str
    name: str
    unit: str
    kind: Kind = "number"
    is_named: bool = True
    head: wl.Array = attrs.field(factory=lambda: np.empty(0))
    """The first values, as a block has them."""
    stamps: Stamps | None = None
    group: str = ""
    size: int | None = None
    runs: Sequence[Run] = ()
    """The rates that the file states."""
    own_clock: "Column | None" = None
    statistic: str = ""
    """What a logger says that it made of the samples of each interval, such as Avg."""
    notices: Sequence[wl.Notice] = ()

    @classmethod
    def of(cls, index: int, header: str, unit: str = "", **more: Any) -> "Column":
        """A unit that is given apart from the header wins over one within it."""
        name, own_unit = units.name_and_unit(header)
        unit = own_unit if unit == header else units.bare(unit) or own_unit
        number = str(index + 1)
        if (ratio := units.size_ratio(own_unit, unit)) > 1:
            doubt = wl.Notice(
                "unit-overridden",
                f"its name says {own_unit}, but it is read in {unit}, which the file also states.",
                field="unit",
                stricter=wl.Stricter(f"the numbers in {own_unit}", range_factor=ratio),
            )
            more["notices"] = [*more.get("notices", ()), doubt]
        return cls(index, header or number, name or number, unit, is_named=bool(header), **more)

    @property
    def said(self) -> str:
        """The name as lower-case words, with whatever is in brackets but is no unit."""
        known = units.is_unit(self.unit)
        return " ".join(words(self.name if known else f"{self.name} {self.unit}"))

    def __str__(self) -> str:
        said = not self.unit or self.unit == units.name_and_unit(self.header)[1]
        return self.header if said else f"{self.header} [{self.unit}]"


class Block(NamedTuple):
    """The next rows of some columns. A gap is NaN, or infinite if it hides a value.

    A column of moments has seconds, in a row for each reading of its dates.
    """

    values: Mapping[Column, wl.Array]
    places: Sequence[int]
    done_share: float
    faults: Mapping[Column, str] = {}
    """What is wrong with each column's first bad cell."""


class Origin(NamedTuple):
    """The path that the user gave, and that of the content, which may have been unpacked."""

    path: Path
    content: Path


class DataFile(abc.ABC):
    """An opened file. `facts` say how it is read; `notices` go into the result."""

    place = "sample"
    """What `Block.places` count."""
    has_order = True
    """Whether the order of the columns tells which clock is whose."""

    def __init__(self, origin: Origin, format: str) -> None:
        self.path, self.content_path = origin
        self.facts = {"format": format}
        self.columns: list[Column] = []
        self.is_short = False
        """True if the columns' heads hold all their values."""
        self.remarks: list[str] = []
        """Its titles, settings and closing words, with tabs between their cells."""
        self.titles: Sequence[str] = ()
        """The remarks whose rates and factors the columns have been given."""
        self._notices: dict[str, wl.Notice] = {}
        self._texts: dict[Column, list[str]] = {}

    @abc.abstractmethod
    def blocks(self, columns: Sequence[Column]) -> Iterator[Block]:
        """Read columns of one size, in one pass."""

    @abc.abstractmethod
    def labels(self, columns: Sequence[Column]) -> list[list[str]]:
        """Return each column's cells as text, in order. Of a long file, rows from all over it."""

    def texts_of(self, column: Column) -> Sequence[str]:
        """Return the different cells of a column, which every channel may ask for."""
        if column not in self._texts:
            cells = dict.fromkeys(filter(None, self.labels([column])[0]))
            self._texts[column] = list(cells)[:MOST_TEXTS]
        return self._texts[column]

    def remarks_on(self, column: Column) -> Sequence[str]:
        return self.remarks

    def fault_of(self, column: Column) -> str:
        """Say why a column's values must not be used, if that is so."""
        return ""

    @property
    def notices(self) -> list[wl.Notice]:
        return list(self._notices.values())

    @property
    def described(self) -> str:
        usual = (("encoding", "utf-8"), ("decimal", "point"))
        shown = [(k, v) for k, v in self.facts.items() if (k, v) not in usual and "row" not in k]
        plain = ("format", "separator", "encoding")
        return ", ".join(value if key in plain else f"{key} {value}" for key, value in shown)

    def notice(self, code: str, message: str, **more: Any) -> None:
        self._notices[message] = wl.Notice(code, f"{self.path.name}: {message}", **more)

    def error(self, problem: str, place: str = "") -> wl.InputError:
        return wl.InputError("", f"{self.path}{', ' * bool(place)}{place}: {problem}")

    def source_of(self, column: Column) -> str:
        return f"{self.path.name}, {'column ' * (not column.is_named)}{column.header}"
