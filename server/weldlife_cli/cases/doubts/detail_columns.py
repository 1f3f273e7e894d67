"""The columns of a table of details that are not used: labels, remarks and misspellings."""

import difflib
import re
from collections.abc import Collection, Iterable, Iterator

import attrs

import weldlife as wl
from weldlife_files.remarks.periods import FOR_AN_EVENT, PER_PERIOD, PERIOD_WORD, spans_s
from weldlife_files.table import units
from weldlife_files.table.data_file import Column, spaced, words
from weldlife_files.table.grid import Grid
from weldlife_files.table.measures import is_label
from weldlife_files.table.titles import LONGEST_REMARK, factors_in

NAMES_A_DETAIL = re.compile(r"(detail|weld|gauge|point|item|label|tag)(_(id|name|no|nr|ref))?")
_REMARKS = re.compile(r"(remark|note|comment|description|location|drawing)s?(_\w+)?")
_DESCRIBES = re.compile(
    r"(project|client|structure|bridge|span|member|component|part|position|place|title|reference"
    r"|ref|source|revision|rev|date|author|engineer|inspector|owner|checked_by|photo|case|load_case"
    r"|band|bin|vehicle|designer|role)(_(id|name|no|nr))?"
)
_MAY_DESCRIBE = re.compile(
    r"(material|(steel_|material_)?grade|steel|status|state|(cross_)?section|profile_name|girder"
    r"|beam|pier|panel|bay|frame|deck|side|face|line|lane|grid|axis|zone|area|region|level|group"
    r"|element|node|sheet|site|asset|phase|priority|contractor|fabricator|company|reviewer|checker"
    r"|(approved|prepared|designed)_by|(detail_|member_)?type|model)(_(id|name|no|nr|ref))?"
)
"""Text under any other name may be something that the code should have been told."""
_STEEL = re.compile(
    r"(?:(?:structural|carbon|mild|steel|stahl|grade|gr|astm|en|jis|\d+w?|[jkmnqw]\w?|[mnq]l\d?"
    r"|(?:s|st|sm|sma|ss|sn|q|a|fe|[ade]h|hps|m) ?\d{2,3}\w*)(?: |$))+"
)
_OF_AN_OPTION = re.compile(
    r"corro|rust|sea|marine|offshore|splash|submer|immers|water|cathod|protect|coat|galvani|weather"
    r"|alumin|stainless|cast|wrought|iron|bolt|rivet|hollow|tub|\b[crs]hs\b|weld|butt|fillet|root"
    r"|cruciform|gusset|cover|attach|transverse|longitudinal|ground|grind|peen|dress|hfmi|reliev"
    r"|treat|crack|defect|damage|repair|misalign|eccentr|shear|bending|axial|hot|notch|nominal"
    r"|safe|toleran|consequence|critical|redundan|access|inspectab|temp|°|\b(?:air|high|low|fat)\b"
    r"|measured|truck|parent|complex|\bthin|constant|variable|secondary|whole|human|machined|\bmill"
    r"|\bcut\b|hole|\b\d{3}-[a-z]{3}"
    r"|fat ?\d|categ|class|curve|\d[.,]\d|\d ?(?:mm|%|x\b|×)|\b[x×] ?\d|\b(?:yes|no|true|false)\b"
)
_FLAGS = re.compile(r" (?:Give|Rename their column, or) .*--.*")
_REMEDIES = {
    "calibration-factor": "Apply it, and write included after it.",
    "range-or-amplitude": "Make the column's name and the remarks agree.",
    "unit-overridden": "Make the column's unit and the remarks agree.",
    "cycles-per-event": "Give a column repeats, or duration_s with a required life.",
}


def is_unknown(file: Grid, column: Column, key: str, known: Collection[str]) -> bool:
    """A misspelt column, such as the thickness, would otherwise be dropped in silence."""
    near = difflib.get_close_matches(key, known, n=1, cutoff=0.75)
    is_a_word = key == "joint" or is_harmless(column, key)
    if near and (not is_a_word or _holds_a_setting(file, column, near[0])):
        raise file.error(f"has the column {column}; did you mean {near[0]}?")
    return column.is_named and not _REMARKS.fullmatch(key)


def is_harmless(column: Column, key: str) -> bool:
    is_text = column.kind != "number"
    is_named_so = NAMES_A_DETAIL.fullmatch(key) or _DESCRIBES.fullmatch(key)
    return is_label(column) or bool(is_text and is_named_so)


def only_describes(column: Column, key: str, cells: Iterable[str]) -> bool:
    """Tell whether a detail's text names no option, unit, period or factor."""
    if column.kind != "text" or not _MAY_DESCRIBE.fullmatch(key):
        return False
    if re.search("material|grade|steel", key):
        # The codes' curves are for structural steel.
        return all(_STEEL.fullmatch(" ".join(words(cell))) for cell in cells if cell)
    return not any(map(_names_a_setting, cells))


def _names_a_setting(cell: str) -> bool:
    text = spaced(cell[:LONGEST_REMARK])
    has_unit = any(len(word) > 2 and units.is_unit(word) for word in words(text))
    is_of_time = PERIOD_WORD.search(text) or PER_PERIOD.search(text) or FOR_AN_EVENT.search(text)
    is_factor = any(max(sizes) > 1 for _, sizes in factors_in(cell))
    return bool(_OF_AN_OPTION.search(text) or has_unit or is_of_time or spans_s(text) or is_factor)


def for_a_table(notices: Iterable[wl.Notice]) -> Iterator[wl.Notice]:
    """A table has no flags, so its own cells must settle each doubt."""
    for notice in notices:
        remedy = _REMEDIES.get(notice.code)
        if notice.field == "stress_concentration_factor":
            remedy = (
                "Give it in full in a column scf; or, if it is applied, write included after it."
            )
        message = _FLAGS.sub(f" {remedy}", notice.message) if remedy else notice.message
        yield attrs.evolve(notice, message=message)


def _holds_a_setting(file: Grid, column: Column, key: str) -> bool:
    """Joint and Role are words of their own, unless their cells are those of join and rule."""
    cells = {cell.lower() for cell in file.texts_of(column)}
    if key == "rule":
        return any(re.search(r"miner|haibach|mori|\d{4}|iiw|dnv", cell) for cell in cells)
    return key == "join" and bool(cells & {"true", "false", "yes", "no"})
