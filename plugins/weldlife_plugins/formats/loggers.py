"""The text layouts of Graphtec, Keyence and Kyowa loggers."""

import re
import unicodedata
from collections.abc import Iterator, Sequence

import weldlife as wl
from weldlife_files import TextFormat, TextLayout

Rows = Sequence[Sequence[str]]


def _labelled(rows: Rows, pattern: str) -> int | None:
    """Return the first row whose first cell is this label."""
    labels = (unicodedata.normalize("NFKC", row[0]) if row else "" for row in rows)
    return next((i for i, label in enumerate(labels) if re.fullmatch(pattern, label, re.I)), None)


class Graphtec(TextFormat):
    """Settings; `Data`; a row of names; a row of units; then number, stamp, ms and channels."""

    name, title = "graphtec", "Graphtec GL"
    sources = (wl.Source("CSV files of Graphtec GL loggers", status="secondary"),)

    def layout(self, rows: Rows) -> TextLayout | None:
        data = _labelled(rows, "Data|測定値")
        units = _labelled(rows, r"NO\.")
        if data is None or units is None or not data < units - 1:
            return None
        names = next((row for row in reversed(rows[data + 1 : units]) if row), None)
        if names is None or len(names) < 3:
            return None
        # The second row names the clock's columns once more, and the alarms' bits.
        is_unit = [not re.fullmatch(r"NO\.|Time|A\d+", cell) for cell in rows[units]]
        own = [cell * keep for cell, keep in zip(rows[units], is_unit, strict=True)]
        return TextLayout(names=["Record", *names[1:]], units=own, first_row=units + 1)


class Keyence(TextFormat):
    """WAVE LOGGER's CSV: the names end the header, and marks follow the data."""

    name, title = "keyence", "Keyence NR"
    sources = (wl.Source("CSV files of Keyence NR loggers", status="secondary"),)

    def layout(self, rows: Rows) -> TextLayout | None:
        begin, end = _labelled(rows, r"#?BeginHeader\b.*"), _labelled(rows, "#?EndHeader")
        if begin is None or end is None:
            return None
        units = _labelled(rows[:end], "単位|Units?|单位")
        return TextLayout(
            names=["Time", *rows[end][1:]],
            units=() if units is None else ["", *rows[units][1:]],
            first_row=end + 1,
            end="#BeginMark",
        )


class Kyowa(TextFormat):
    """A setting in each row, with a cell for each channel; then time and channels."""

    name, title = "kyowa", "Kyowa"
    sources = (wl.Source("CSV files of Kyowa EDX and PCD loggers", status="unchecked"),)

    def layout(self, rows: Rows) -> TextLayout | None:
        names, numbers = (
            _labelled(rows, "CH ?(?:名称|Name)"),
            _labelled(rows, r"CH ?(?:No\.?|番号)"),
        )
        units = _labelled(rows, "単位|Units?")
        if numbers is None or units is None or _labelled(rows, r"ID ?(?:番号|No\.?)") is None:
            return None
        own = [] if names is None else list(rows[names])
        own += [""] * len(rows[numbers])
        headers = [own[i] or number for i, number in enumerate(rows[numbers])][1:]
        first_row = max(units, numbers) + 1
        while first_row < len(rows) and not re.match(
            r"[-+]?\d|NaN|$", "".join(rows[first_row][:1]) or "-"
        ):
            first_row += 1
        has_time = max(map(len, rows[first_row : first_row + 5]), default=0) > len(headers)
        return TextLayout(
            names=["Time"] * has_time + headers,
            # With a stated rate the time needs no unit, and that of this column can be set.
            units=[""] * has_time + list(rows[units][1:]),
            first_row=first_row,
            notices={index - (not has_time): [notice] for index, notice in _calibrations(rows)},
        )


def _calibrations(rows: Rows) -> Iterator[tuple[int, wl.Notice]]:
    row = _labelled(rows, r"校正係数|Calibration Coeff?(?:\.|icient)?")
    for index, cell in enumerate(() if row is None else rows[row]):
        try:
            factor = abs(float(cell.replace(",", ".")))
        except ValueError:
            continue
        if 1 < factor < 1e30:
            said = f"its calibration factor of {cell} is taken as applied by the logger."
            stricter = wl.Stricter("the calibration factor applied", range_factor=factor)
            yield index, wl.Notice("calibration-factor", said, field="scale", stricter=stricter)
