"""Finds the rows of a table of details that may be one detail's, though they are judged apart."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence

import weldlife as wl
from weldlife.core.errors import shown
from weldlife_files.reading import encodable
from weldlife_files.table.cells import normal

_DITTO = re.compile(
    r"[\W_]*(?:|ditto|dito|do|dto|idem|dgl|desgl|same|(?:same )?as above|cont(?:inued|'?d)?"
    r"|同上|〃|々)[\W_]*"
)


def is_ditto(id: str) -> bool:
    return bool(_DITTO.fullmatch(normal(id).lower()))


def id_key(id: str) -> str:
    """Spell an id one way. S 1, s-01 and S1 are the same; 1.1 and 11 are not."""
    text = re.sub(r"^(\d+)\.0$", r"\1", normal(id).casefold())
    text = re.sub(r"[\W_]+\(?cont(?:inued|'?d)?\W*$", "", text)
    return " ".join(part.lstrip("0") for part in re.findall(r"\d+|[^\W\d_]", text))


class Twins:
    """Each id has marks, and two that share one may be the same detail."""

    def __init__(self, marks: Mapping[str, Sequence[Hashable]]) -> None:
        self._marks = marks
        self._ids: dict[Hashable, list[str]] = defaultdict(list)
        for id, own in marks.items():
            for mark in dict.fromkeys(own):
                self._ids[mark].append(id)

    def notices(self, id: str) -> Iterator[wl.Notice]:
        others = (other for mark in self._marks[id] for other in self._ids[mark][:2] if other != id)
        if (other := next(others, None)) is not None:
            yield wl.Notice(
                "detail-split",
                encodable(
                    f"{shown(id)} and {shown(other)} are judged apart, but may be parts of one "
                    "detail's loading. In a column id, give one detail's rows the very same name, "
                    "and other details plainly other names."
                ),
                field="id",
                stricter=wl.Stricter("their loadings together"),
            )
