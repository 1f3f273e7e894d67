"""Tells whether a column holds a statistic of each interval, in place of samples."""

import re
from collections.abc import Iterator, Sequence

from weldlife.core.errors import shown
from weldlife_files.table.data_file import Column, spaced, words

_WORD = (
    r"(?:avg|averag(?:es?|ed|ing)|means?|medians?|rms|std|stdev|max|min|m(?:ax|in)im(?:um|a)"
    r"|peaks?|extremes?|mittelwerte?)"
)
_SPAN = r"(?:\d[\d.,]*|one|ten)[ -]?(?:s|sec|second|min|minute|h|hr|hour)s?\b"
_SAID = re.compile(
    rf"(?:{_SPAN}|hourly|daily|interval|block)[ -]{_WORD}\b(?!\W*\d)"
    rf"|\b{_WORD}(?: values?)? (?:(?:over|of|per|every|for|in) )+"
    rf"(?:{_SPAN}|(?:each )?(?:second|minute|hour|interval))(?!\s*[:=])"
    r"|\b(?:stor(?:age|e|ed)|record(?:ing|ed)?|logg(?:ing|ed)|sampl(?:e|ing)|sav(?:e|ing)|data"
    r"|acquisition|processing|statistics?|aggregat\w+|reduction|output|values?|mode)"
    rf"(?: (?:mode|type|method|are|as))?[\s:=,]+{_WORD}\b(?![\s:=(\[]*[-+]?\d| [^\W\d]+\W+\d)"
    r"(?! (?:remov|subtr|princ))|\baveraging (?:time|interval|period|window)\W+[1-9]"
)
_NAMED = re.compile(
    r"(?:^|[\d ])(?<!zero )(?:avg|average|mean|rms|std|stdev|mittelwert|envelope"
    r"|max|min|maximum|minimum)\b"
    r"(?! (?:removed|subtracted|corrected|free))|平均|最大|最小"
)
# These also name streets, barriers and gauges, so they must qualify a gauge or a stress.
_SIGNAL = r"(?:\w*\d|stress|strain|value)"
_MAY_BE_NAMED = re.compile(
    rf"{_SIGNAL} ?(?:ave|sd|median|peak|pk)\b|(?:^| )(?:sd|median|peak|pk)$|^ave$"
    r"|^(?:ave|sd|median|peak|pk) (?:[^\W\d]+\d|stress|strain|value)"
)
_OF_SAMPLES = ("", "smp", "sample", "inst", "raw")


def statistic_of(column: Column, remarks: Sequence[str], *, is_timed: bool) -> Iterator[str]:
    """Yield words that complete "it is ..."."""
    if column.statistic.lower() not in _OF_SAMPLES:
        yield f"a statistic ({column.statistic})"
    name = " ".join(words(column.name))
    name = re.sub(r"\b(?:max|min)\w*(?= (?:\w+ )?princ)|(?<=principal )(?:max|min)\w*", "", name)
    # With no clock, peaks are turning points, which count as well as samples do.
    name = re.sub(r"peaks? (?:and )?valleys?" if is_timed else r"peak|\bpk\b", "", name)
    if (_NAMED.search(name) or _MAY_BE_NAMED.search(name)) and "%" not in column.header:
        yield "named as a statistic"
    for line in remarks if not column.statistic else ():
        cells = [cell.strip(" #[]()") for cell in re.split(r"[\t,;]", line.lower())]
        if all(cell in _OF_SAMPLES or re.fullmatch(rf"{_WORD}|ave|-", cell) for cell in cells):
            own = cells[column.index : column.index + 1] if len(cells) > 1 else cells
            # By itself, "peak" marks a row.
            is_mark = len(cells) == 1 and column.index and re.match("max|min|peak|ext", cells[0])
            is_said = bool(own) and own[0] not in (*_OF_SAMPLES, "-") and not is_mark
        else:
            text = spaced(line)
            is_said = bool(_SAID.search(text)) and not re.search(
                r"wind|temp|\bnot?\b", text.replace("window", "")
            )
        if is_said:
            yield f"said to be a statistic ({shown(' '.join(line.split()))})"
