"""What a table of cycles says, in its names, titles or other columns, that is not applied."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence

import attrs
import numpy as np

import weldlife as wl
from weldlife.core.errors import shown
from weldlife.core.readings import is_definite
from weldlife.loading.time_index import stretched
from weldlife.loading.units import DAY_S, SECONDS_PER_YEAR
from weldlife_files.records.cycles_column import CyclesColumn, numbers_rows
from weldlife_files.remarks.dates import calendar_span_s, dated_spans_s
from weldlife_files.remarks.periods import (
    FOR_AN_EVENT,
    PER_PERIOD,
    PERIOD_WORD,
    SHORTEST_LIFE_S,
    period_s,
    spans_s,
    spelled_out,
)
from weldlife_files.remarks.shares import doubts_of_coverage, doubts_of_lanes, doubts_of_sampling
from weldlife_files.roles import behaviour
from weldlife_files.table import units
from weldlife_files.table.cells import readings
from weldlife_files.table.data_file import Column, DataFile, spaced, words
from weldlife_files.table.grid import Grid
from weldlife_files.table.measures import (
    count_measure,
    is_label,
    measure_named,
    stress_measure,
    unknown_words,
)
from weldlife_files.table.multiples import CYCLE_WORD, multiple_in
from weldlife_files.table.rates import stated_step

_MANY = 1e6
_MOST_WORDS_OF_A_RATE = 4
_LIFE_S = 100 * SECONDS_PER_YEAR
_LARGEST_FACTOR = 10
_OF_A_FACTOR = re.compile(
    r"fa[ck]tor|scf|\bk ?[tf]\b|gamma|scale|multipl|\bd[al]f\b|concentration|magnif|amplif"
)
_OF_IMPACT = re.compile(r"impact|\bim\b|dynamic (?:load )?allowance")
_OF_UPKEEP = re.compile(r"inspect|calibrat|repair|maintenance|paint|warrant|retrofit")
_MAY_BE_CYCLES = re.compile(r"number|num|no|nr|nb|nombre")
_TRAFFIC = re.compile(
    r"(?<![\w.,])(?P<number>\d[\d., ]*(?:e\d+)?)(?P<what> ?(?:[^\W\d]+ ){1,4}?)"
    r"(?:per |an? |/ ?)\w+"
)
_DAILY_TRAFFIC = re.compile(
    r"\W*a?adtt?(?: ?\(?sl\)?)?[\s:=]+(\d[\d., ]*)(?:trucks|lorries|vehicles)?(?: per day|/day)?\W*"
)
_NAMES_A_VEHICLE = re.compile(r"(?:lorry|truck|vehicle|train)(?: (?:type|class|id|no|nr))?")
_MOST_VEHICLE_TYPES = 12
_EXTRAPOLATED = re.compile(r"(?<!be )\b(?:extrapolated|scaled(?: up)?) from [^,;]*?(?=[,;]| to |$)")
_HOW_OFTEN = re.compile(
    r"repe[at]|weight|blocks|pass(?:es|ages)|crossings|events|trains|trucks|lorries"
    r"|vehicles|lifts|shifts|\badtt?\b"
    r"|^\W*(?:number|no\.?) of (?!cycles|(?:\w+ )?(?:bin|class|band|level"
    r"|row|column|lane|track|span|girder|channel|gauge|sensor|point|sample|weld|node|element|bolt"
    r"|stiffener|page|sheet|reversal)(?:e?s)?\b)"
)
_HOW_LONG = re.compile(r"dura|dauer|\b(?:hours|days|weeks|months|years|tage|jahre|stunden)\b")
_OF_A_RECORD = re.compile(r"dura|dauer|period|record|measur|mess|length|\btime\b|\bover\b|traffic")
_MEASURED_BRIEFLY = re.compile(
    r"\b(?:measured|recorded|logged|counted) (?:overnight|(?:over|during|on|in) (?:\w+ ){0,2}"
    r"(?:night|weekend|morning|afternoon|shift|rush hour|summer|winter))\b"
)
_REPEATED = re.compile(
    r"\b(?:repeat|appl[iy]|occur|wiederhol)\w* (?:\w+ ){0,3}(?!1 )"
    r"(?:\d[\d.,e ]*|(?:two|three|four|five|six|ten|twenty|fifty|hundred|thousand|million) )"
    r"(?:times|x|mal)\b"
    r"|(?<![\w.,])(?!1 )\d[\d.,e]* (?:repeats|repetitions)\b"
)
_SETTING = re.compile(r"([^\d:=\t]+)[:=\t]\s*(\d[\d.,:e+]*)\s*")
_NO_MULTIPLIER = re.compile(
    r"\b(?:cum\w*|exceed\w*|damage|miner|life|endurance|allow(?:ed|able)?|share|percent|log|ratio|id|index|no"
    r"|nr|row|bin|band|class|level|case|step|year|date|note|remark|comment|unnamed|mpa)s?\b|%|累積"
)
_OF_A_SPECTRUM = re.compile(r"spectr|spektr|histogram|kollektiv|rainflow|matrix|\bvalues\b")
_PLUS_MINUS = r"(?:±|\+ ?/ ?[-−]|\+[-−]|plus[ /-](?:or )?minus)"
_EITHER_WAY = re.compile(
    rf"{_PLUS_MINUS}\)? ?(?:values?|stress|werte)"
    rf"|(?:values|stress(?:es)?|ranges|werte)(?: are| given| as| in)*[\s:(]+"
    rf"{_PLUS_MINUS}(?! ?[\d.])"
    r"|^\W*(?:(?:values|stresses) are )?alternating(?: stress(?:es)?| values)?\W*$"
)
_PER_ANYTHING = re.compile(
    r"(?:cycles|counts?|spiele|zyklen) ?(?:(?:per|pro|je|par|for (?:one|each|a)) |/ ?)"
    r"(?!bin|band|class|level|life|range|stress|en\b|iso\b|astm\b)[^\W\d]"
)


def doubts_of_name(file: Grid, cycles: CyclesColumn) -> Iterator[wl.Notice]:
    if cycles.event:
        yield _counted_once(file, f"the cycles are per {cycles.event}, and")
    if cycles.unknown:
        yield wl.Notice(
            "multiplier-unused",
            f"{file.path.name}: {shown(cycles.unknown)} in column {cycles.column.header} is not "
            "understood. If it is no multiple and no period, name the column cycles, or confirm "
            "it with --cycles-column.",
            field="cycles_column",
            stricter=wl.Stricter("a million times the cycles", cycle_factor=_MANY),
        )


def without_traffic(remarks: Iterable[str], cycles: float) -> list[str]:
    """Beside a life, a rate of traffic or a time of measuring says where the cycles came from.

    That is, unless the table has no more cycles than a year has vehicles.
    """
    kept = []
    for line in remarks:
        text = spaced(line)
        if daily := _DAILY_TRAFFIC.fullmatch(text):
            a_day = max(readings(daily[1].strip("., ")).values(), default=np.inf)
            kept += [line] * (not _exceed_a_year(cycles, a_day / DAY_S))
        elif max(spans_s(text), default=0) >= SHORTEST_LIFE_S:
            rest = _EXTRAPOLATED.sub("", text)
            found = _TRAFFIC.search(rest)
            if found and not CYCLE_WORD.search(found[0]):
                number = max(readings(found["number"].strip()).values(), default=np.inf)
                number *= multiple_in(found["what"])[0]
                rate = PER_PERIOD.search(found[0])
                if rate and _exceed_a_year(cycles, number / period_s(rate)):
                    rest = rest.replace(found[0], "")
            kept.append(line if rest == text else rest)
        else:
            kept.append(line)
    return kept


def _exceed_a_year(cycles: float, vehicles_per_s: float) -> bool:
    return cycles > 1.05 * vehicles_per_s * SECONDS_PER_YEAR


def doubts_of_remarks(
    file: DataFile, remarks: Sequence[str], cycles: CyclesColumn | None = None
) -> Iterator[wl.Notice]:
    """A remark that says what the column's own name says is understood."""
    yield from _several_periods(file, remarks)
    yield from doubts_of_coverage(file.path.name, remarks)
    yield from doubts_of_lanes(file.path.name, remarks)
    for line in remarks:
        yield from doubts_of_sampling(file.path.name, [line])
        text = spaced(line)
        multiple = multiple_in(text, in_title=True)[0]
        if multiple > (cycles.factor if cycles else 1) and _is_about_cycles(text):
            yield wl.Notice(
                "multiplier-unused",
                f"{file.path.name}: it says {shown(line)}, but only a column's own name scales it. "
                "Move the multiple there.",
                stricter=wl.Stricter("the cycles scaled as the file says", cycle_factor=multiple),
            )
        span_s = _span_s(line)
        if cycles and cycles.duration_s:
            said = f"{file.path.name}: it says {shown(line)}, but the column's own period is taken."
            rate_s = span_s if PER_PERIOD.search(text) else None
            yield from stretched(said, "the shorter period", rate_s, cycles.duration_s)
            continue
        is_of_event = FOR_AN_EVENT.search(text) or _PER_ANYTHING.search(PER_PERIOD.sub(" ", text))
        if span_s or is_of_event or _is_of_time(line):
            yield _counted_once(file, f"it says {shown(line)}, but the cycles", span_s)


def _several_periods(file: DataFile, remarks: Sequence[str]) -> Iterator[wl.Notice]:
    """No one duration, and no one number of repeats, is right for rows that each have their own."""
    # With a number, as in 16 hours per day, it is the rate of something else.
    bare = (line for line in remarks if not re.search(r"\d", line))
    cells = [spaced(line) for line in bare if len(words(line)) <= _MOST_WORDS_OF_A_RATE]
    periods_s = {period_s(found) for cell in cells if (found := PER_PERIOD.search(cell))}
    if len(periods_s) > 1:
        yield wl.Notice(
            "multiplier-unused",
            f"{file.path.name}: its rows are for several periods, but are counted alike. Give all "
            "their cycles for one period.",
            stricter=wl.Stricter(
                "all the rows as often as the most frequent",
                cycle_factor=max(periods_s) / min(periods_s),
            ),
        )


def stated_period_s(remarks: Iterable[str]) -> float | None:
    """Return the longest time for which the remarks say that the cycles are."""
    return max(filter(None, map(_span_s, remarks)), default=None)


def halved_by_remarks(file: Grid, remarks: Iterable[str]) -> Iterator[wl.Notice]:
    """For stresses that are taken as whole ranges."""
    for line in remarks:
        said = re.sub(r"(?:constant|variable|const|var) amplitudes?", "", " ".join(words(line)))
        is_half = re.search(r"amplitud|half|halb|semi|demi|\b(?:0|zero) (?:to )?p", said)
        if (is_half and measure_named(said) == "amplitude") or _EITHER_WAY.search(spaced(line)):
            yield wl.Notice(
                "range-or-amplitude",
                f"{file.path.name}: it says {shown(line)}, but its stresses are read as whole "
                "ranges. Rename their column, or confirm it with --stress-is range.",
                field="stress_is",
                stricter=wl.Stricter("the stresses as amplitudes", range_factor=2),
            )


def halved_by_name(file: Grid, column: Column) -> Iterator[wl.Notice]:
    """For a column that is taken as whole ranges."""
    if unknown := unknown_words(column):
        yield wl.Notice(
            "range-or-amplitude",
            f"{file.path.name}: {unknown!r} in column {column.header} is not understood. If it "
            "holds whole ranges, name it range, or confirm it with --stress-is range.",
            field="stress_is",
            stricter=wl.Stricter("the stresses as half ranges", range_factor=2),
        )


def unused_multipliers(
    file: Grid, unused: Sequence[Column], *, are_cycles_named: bool = False
) -> list[wl.Notice]:
    """A column that was meant to multiply the cycles or the stresses must not drop out quietly."""
    found = list(_of_each_column(file, unused, are_cycles_named=are_cycles_named))
    factors = [each.stricter for each in found if each.stricter and is_definite(each.stricter)]
    if len(factors) < 2:
        return found
    # Readings with one code are taken as one doubt, so their product must be stated.
    together = wl.Stricter(
        "all the unused columns as factors",
        range_factor=min(math.prod(each.range_factor for each in factors), 1e30),
        cycle_factor=min(math.prod(each.cycle_factor for each in factors), 1e30),
    )
    return [attrs.evolve(n, stricter=together) if n.stricter in factors else n for n in found]


def _of_each_column(
    file: Grid, unused: Sequence[Column], *, are_cycles_named: bool
) -> Iterator[wl.Notice]:
    for column in unused:
        if _is_timing(column):
            yield wl.Notice(
                "multiplier-unused",
                f"{file.path.name}: column {column.header} is not used. Give each row's cycles "
                "over the life, or name them for their period, as in cycles per day.",
                stricter=wl.Stricter("it applied over the life"),
            )
            continue
        values = column.head[np.isfinite(column.head)]
        largest = min(float(values.max(initial=0)), 1e30)
        may_be_cycles = bool(_MAY_BE_CYCLES.fullmatch(column.said))
        is_known = is_label(column) or _is_endurance(column) or _numbers_vehicles(column, values)
        if is_known or (may_be_cycles and are_cycles_named):
            continue
        if _OF_IMPACT.search(column.said) and largest and ("%" in column.header or largest < 1):
            largest = 1 + largest / (100 if "%" in column.header else 1)
        is_number = count_measure(column) == "number" and not numbers_rows(column)
        is_weighed = units.is_unit(column.unit) and "weight" in column.said and column.unit != "%"
        on_cycles = is_number or bool(_HOW_OFTEN.search(column.said) and not is_weighed)
        on_ranges = bool(
            _OF_A_FACTOR.search(column.said)
            or _OF_IMPACT.search(column.said)
            or _is_like_a_factor(column, values)
        )
        on_cycles = on_cycles or (not on_ranges and largest > 1 and _is_unknown(column))
        if on_cycles or on_ranges:
            what = "cycles" if on_cycles else "ranges"
            stricter = wl.Stricter(
                f"the unused column as a factor of {largest:g} on the {what}",
                cycle_factor=max(largest, 1) if on_cycles else 1,
                range_factor=1 if on_cycles else max(largest, 1),
            )
            advice = " If it counts nothing, give --cycles-column." * may_be_cycles
            yield wl.Notice(
                "multiplier-unused",
                f"{file.path.name}: column {column.header} is not used; each row counts its own "
                f"range and cycles once. Multiply it in; or, if it is a remark, name it note."
                + advice,
                stricter=stricter if largest > 1 else None,
            )


def _is_like_a_factor(column: Column, values: wl.Array) -> bool:
    """Repeats are whole or large; a factor on a stress is a little above 1."""
    if not (values.size and 1 < values.max() <= _LARGEST_FACTOR):
        return False
    is_bare_stress = stress_measure(column) == "stress" and not units.is_unit(column.unit)
    is_count = behaviour.are_whole(values) and (values.max() > 3 or np.ptp(values) > 0)
    return (is_bare_stress or _is_unknown(column)) and not is_count


def _numbers_vehicles(column: Column, values: wl.Array) -> bool:
    """Under a name in the singular, small numbers in order say which vehicle, not how many."""
    if not (_NAMES_A_VEHICLE.fullmatch(column.said) and values.size and np.ptp(values)):
        return False
    steps = np.diff(values)
    is_small = values.max() <= _MOST_VEHICLE_TYPES or (values[0] <= 1 and steps.max() == 1)
    return bool(behaviour.are_whole(values) and steps.min() >= 0 and is_small)


def _is_endurance(column: Column) -> bool:
    """N_R is the life at each range in EN 1993-1-9, and Nr. a number."""
    is_named = re.fullmatch(r"N[_ ]?R[dk]?(?:[_, ]?i)?", column.name)
    return bool(is_named and not np.any(column.head < 1e4))


def _is_timing(column: Column) -> bool:
    name = spaced(column.header)
    is_rate = PER_PERIOD.search(name) and not re.search(r"damage|cycl|m/[sh]\b", name)
    is_span = _HOW_LONG.search(name) and not re.search(r"life|damage", name)
    return column.kind != "empty" and bool(is_rate or is_span)


def _is_unknown(column: Column) -> bool:
    """Tell whether nothing shows what a column of numbers is."""
    is_known = stress_measure(column) or count_measure(column) or units.is_unit(column.unit)
    return column.is_named and not (
        is_known or numbers_rows(column) or _NO_MULTIPLIER.search(spaced(column.header))
    )


def _is_about_cycles(text: str) -> bool:
    """A multiple that stands alone, as "in thousands" does, is about the table."""
    rest = words(multiple_in(text)[1])
    is_alone = {"in", "all", "are", "given", "numbers", "figures", "unit", "units"}.issuperset(rest)
    return bool(CYCLE_WORD.search(text) or _OF_A_SPECTRUM.search(text)) or is_alone


def _is_of_upkeep(text: str) -> bool:
    """The time between inspections or calibrations is not that of the cycles."""
    is_of_loads = CYCLE_WORD.search(text) or re.search(r"measur|record|monitor|dura", text)
    return bool(_OF_UPKEEP.search(text) and not (is_of_loads or _OF_A_SPECTRUM.search(text)))


def _is_of_time(line: str) -> bool:
    """Tell whether a remark gives a period or repeats in a form that cannot be worked out."""
    text = spaced(line)
    if _is_of_upkeep(text):
        return False
    if setting := _SETTING.fullmatch(text):
        label = setting[1].strip()
        is_known = "life" in label or "year" in label or setting[2] == "1" or stated_step([line])
        return not is_known and bool(_HOW_OFTEN.search(label) or _HOW_LONG.search(label))
    if _REPEATED.search(text) and not re.search(
        r"includ|already|(?:measurement|test)s? (?:\w+ )?repeated", text
    ):
        return True
    if _MEASURED_BRIEFLY.search(text) and not re.search("life|extrapol", text):
        return True
    is_about = CYCLE_WORD.search(text) or _OF_A_SPECTRUM.search(text)
    # "Day 3", "second span" and "50 years" are no such periods.
    return bool(is_about and PERIOD_WORD.search(text) and not re.search(r"\d|life|second", text))


def _span_s(line: str) -> float | None:
    """Return the time, short of a life, that a remark may give for the cycles."""
    text = spelled_out(spaced(line))
    if stated_step([line]) or _is_of_upkeep(text):
        return None
    if dated_s := [span_s for span_s in dated_spans_s(line) if span_s < SHORTEST_LIFE_S]:
        return max(dated_s)
    is_about = CYCLE_WORD.search(text) or _OF_A_SPECTRUM.search(text)
    for per in PER_PERIOD.finditer(re.sub(r"\b\w?m/[sh]\b", "", text)):
        is_plain = per[0].startswith(("per ", "pro ", "je ", "par ")) or per[0] == text.strip()
        # "Girder A day 3" and "S/S" name no rate.
        if is_plain or (is_about and len(per[1] or per[2]) + per[0].startswith("/") > 1):
            return period_s(per)
    if not (is_about or _OF_A_RECORD.search(text) or len(words(text)) < 3):
        text = re.sub(r"\b[hs]\b", "", text)  # as in "span 2 S"
    text = re.sub(r"[(\[](\w+)[)\]][\s:=,]+([\d.]+)", r"\2 \1", text)
    if spans := spans_s(text):
        return next((span_s for span_s in spans if 0 < span_s < SHORTEST_LIFE_S), None)
    return calendar_span_s(line)


def _counted_once(file: DataFile, said: str, span_s: float | None = None) -> wl.Notice:
    factor = min(max(_MANY, _LIFE_S / span_s if span_s else 0), 1e30)
    return wl.Notice(
        "cycles-per-event",
        f"{file.path.name}: {said} are counted once. Give --repeats, or --duration-s with a "
        "required life.",
        field="repeats",
        stricter=wl.Stricter(f"the cycles repeated {factor:.3g} times", cycle_factor=factor),
    )
