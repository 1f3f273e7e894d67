"""Evaluates a defect case: each site's limit, the verdict, and the comparison with welds."""

import functools
import itertools
import math
from collections.abc import Iterable, Sequence
from typing import Any

import attrs

from weldlife.core.errors import InputError, PluginError, within
from weldlife.core.fields import build
from weldlife.core.notices import Raised, Stricter
from weldlife.core.readings import changed, factors
from weldlife.core.results import Source
from weldlife.core.worksheet import Worksheet
from weldlife.damage.criterion import Criterion
from weldlife.damage.interfaces import Detail
from weldlife.defect.case import DefectCase, DefectSite
from weldlife.defect.diagram import DefectDiagram
from weldlife.defect.doubts import doubts_of_defects, doubts_of_material, doubts_of_site
from weldlife.defect.extremes import MAX_SIZE_UM, GumbelFit, predict_largest
from weldlife.defect.finite_life import finite_life_curve
from weldlife.defect.interfaces import DefectLimit, DefectModel
from weldlife.defect.result import DefectResult, SiteLimit, WeldComparison
from weldlife.loading.doubts.life import doubts_of_size
from weldlife.loading.reduce import check_plausible

_PAPER = "ISIJ International, ductile cast iron joints"
_INTENSITY = Source(_PAPER, "2020", "Eqs. 1 to 3", "paper")
_AGAINST_WELD = Source(_PAPER, "2020", "Section 6", "paper")
_LIMIT = Source("Fatigue limit against defect size", status="derived")


@attrs.frozen
class _Material:
    """A model with its options, at one place in the part."""

    model: DefectModel
    options: Any
    notch_factor: float = 1.0

    def limit(self, size_um: float, calculation: Worksheet) -> DefectLimit:
        with calculation.inside("options"):
            limit = self.model.fatigue_limit(size_um, self.options, calculation)
        if not isinstance(limit, DefectLimit):
            raise PluginError(f"defect model {self.model.name!r} returned no DefectLimit")
        if self.notch_factor == 1:
            return limit
        return attrs.evolve(limit, range_mpa=limit.range_mpa * self.notch_factor)

    def diagram(self, calculation: Worksheet) -> DefectDiagram:
        return DefectDiagram(lambda size_um: self.limit(size_um, calculation.aside()))


@attrs.frozen
class _Site:
    name: str
    material: _Material
    size_um: float
    gumbel: GumbelFit | None
    limit: DefectLimit
    lower_limit_mpa: float | None = None
    tolerable_um: float | None = None
    concentration: float = 1.0

    def intensity_mpa_sqrt_m(self, range_mpa: float) -> float:
        local_mpa = self.concentration * range_mpa
        return self.limit.geometry_factor * local_mpa * math.sqrt(math.pi * self.size_um * 1e-6)


def evaluate(case: DefectCase, calculation: Worksheet) -> DefectResult:
    sites = [_named_site(case, index, calculation) for index in range(len(case.sites))]
    if sites:
        weakest = min(sites, key=lambda site: site.limit.range_mpa)
        name = f"Fatigue limit of the part: the lowest, at {weakest.name}"
        calculation.step(_LIMIT, name, weakest.limit.range_mpa, "MPa")
    else:
        model, options = calculation.use(DefectModel, case.model, case.options, "model", "options")
        weakest = _site("", case, _Material(model, options), calculation)
        weakest = _with_margins(weakest, case.range_mpa, calculation)
    result = _at_weakest(weakest, sites or [weakest], calculation)
    if case.range_mpa is not None:
        result = _with_verdict(result, case.range_mpa, calculation)
        calculation.judge = functools.partial(
            _utilisation_under, case, sites or [weakest], calculation
        )
    if sites:
        result = _with_ranking(result, sites, weakest, calculation)
    if case.finite_life is not None:
        with within("finite_life"):
            curve = finite_life_curve(weakest.limit.range_mpa, case.finite_life, calculation)
        result = attrs.evolve(result, curve=curve)
    welds = []
    for index, detail in enumerate(case.compare_details):
        with within(f"compare_details[{index}]"):
            welds.append(_against_weld(weakest.limit.range_mpa, detail, calculation))
    return attrs.evolve(result, welds=tuple(welds), weld_ratio=_least(w.ratio for w in welds))


def _utilisation_under(
    case: DefectCase, sites: Sequence[_Site], calculation: Worksheet, readings: Sequence[Raised]
) -> float:
    case, utilisations = changed(case, readings), []
    for index, site in enumerate(sites):
        given = {**case.options, **(case.sites[index].options if case.sites else {})}
        material = attrs.evolve(site.material, options=build(site.material.model.options, given))
        own = [r for r in readings if r.path.startswith(f"sites[{index}]") or "sites" not in r.path]
        limit_mpa = material.limit(site.size_um, calculation.aside()).range_mpa
        utilisations.append((case.range_mpa or 0.0) * factors(own)[0] / limit_mpa)
    return max(utilisations)


def _least(values: Iterable[float | None]) -> float | None:
    return min((value for value in values if value is not None), default=None)


def _site(
    name: str, given: DefectCase | DefectSite, material: _Material, calculation: Worksheet
) -> _Site:
    with calculation.inside("extremes"):
        gumbel = predict_largest(given.extremes, calculation) if given.extremes else None
    size_um = gumbel.sqrt_area_um if gumbel else given.sqrt_area_um or 0.0
    limit = material.limit(size_um, calculation)
    if not (is_confirmed := getattr(material.options, "confirmed", False)):
        _notice_doubts(given, material, size_um, calculation)
    if isinstance(given, DefectSite):
        doubts = doubts_of_site(given)
        calculation.take(e for e in doubts if not (is_confirmed and e.code == "unit-doubt"))
    return _Site(name, material, size_um, gumbel, limit)


def _notice_doubts(
    given: DefectCase | DefectSite, material: _Material, size_um: float, calculation: Worksheet
) -> None:
    aside = calculation.aside()
    calculation.take(
        doubts_of_defects(
            given,
            size_um,
            lambda extremes: predict_largest(extremes, aside).sqrt_area_um,
            lambda other_um: material.limit(other_um, aside).range_mpa,
        )
    )
    own = attrs.evolve(material, notch_factor=1.0).limit(size_um, aside)
    calculation.take(doubts_of_material(material.options, size_um, own))


def _named_site(case: DefectCase, index: int, calculation: Worksheet) -> _Site:
    calculation.checkpoint()
    given, field, aside = case.sites[index], f"sites[{index}]", calculation.aside()
    concentration = given.stress_concentration_factor or 1.0
    notch_factor = given.notch_factor or 1 / concentration
    try:
        model, options = calculation.use(
            DefectModel, case.model, {**case.options, **given.options}, "model", "options"
        )
        site = _site(given.name or field, given, _Material(model, options, notch_factor), aside)
    except InputError as error:
        parent, _, name = error.field.partition(".")
        if parent == "extremes" or name in given.options:
            error.prefix(field)
        raise
    aside.step(_INTENSITY, "Kt", concentration, is_default=not given.stress_concentration_factor)
    aside.step(
        _LIMIT,
        "Fatigue limit as a nominal range",
        site.limit.range_mpa,
        "MPa",
        formula="Δσw × notch factor" if given.notch_factor else "Δσw × 1/Kt",
        numbers=f"{site.limit.range_mpa / notch_factor:.6g} × {notch_factor:.6g}",
        is_default=given.notch_factor is None and concentration != 1,
    )
    site = _with_margins(site, case.range_mpa, aside)
    with calculation.inside(field):
        calculation.merge(aside, site.name)
    return attrs.evolve(site, concentration=concentration)


def _with_margins(site: _Site, range_mpa: float | None, calculation: Worksheet) -> _Site:
    """Add the limit at the defect's upper bound, and the defect that the working range allows."""
    lower_mpa = None
    if site.gumbel is not None:
        upper_um = min(site.gumbel.upper_um, MAX_SIZE_UM)
        lower_mpa = site.material.limit(upper_um, calculation.aside()).range_mpa
        calculation.step(_LIMIT, "Fatigue limit at the defect's upper bound", lower_mpa, "MPa")
        if range_mpa is not None and lower_mpa < range_mpa <= site.limit.range_mpa:
            calculation.notice(
                "defect-upper-bound",
                "The predicted defect passes, but not its upper confidence bound, at which the "
                f"limit is {lower_mpa:.4g} MPa.",
                field="extremes",
                stricter=Stricter(
                    "the defect at its upper bound", range_factor=site.limit.range_mpa / lower_mpa
                ),
            )
    tolerable_um = range_mpa and _tolerable_um(site.material, range_mpa, calculation)
    return attrs.evolve(site, lower_limit_mpa=lower_mpa, tolerable_um=tolerable_um)


def _tolerable_um(material: _Material, range_mpa: float, calculation: Worksheet) -> float:
    size_um = material.diagram(calculation).tolerable_um(range_mpa)
    calculation.step(_LIMIT, "Largest tolerable defect √area", size_um, "µm")
    if not size_um:
        calculation.notice(
            "nothing-tolerable",
            f"No defect is tolerable: {range_mpa:g} MPa exceeds every fatigue limit.",
        )
        return size_um
    if size_um == MAX_SIZE_UM:
        calculation.notice(
            "search-ended",
            f"The search for the tolerable defect ends at {MAX_SIZE_UM:g} µm.",
            severity="note",
        )
    aside = calculation.aside()
    material.limit(size_um, aside)
    aside.steps.clear()
    calculation.merge(aside, "At the tolerable defect", decides=False)
    return size_um


def _at_weakest(weakest: _Site, sites: Sequence[_Site], calculation: Worksheet) -> DefectResult:
    tolerable_um = _least(site.tolerable_um for site in sites)
    marks_um = [weakest.size_um, tolerable_um or weakest.size_um]
    regions = weakest.material.diagram(calculation).regions(marks_um)
    for before, after in itertools.pairwise(regions):
        name = f"Boundary of regions {before.name} and {after.name}"
        calculation.step(_LIMIT, name, before.to_um, "µm")
    lower_mpa = _least(site.lower_limit_mpa for site in sites)
    return DefectResult(
        fatigue_limit_range_mpa=weakest.limit.range_mpa,
        region=weakest.limit.region,
        sqrt_area_um=weakest.size_um,
        lower_fatigue_limit_range_mpa=lower_mpa and min(lower_mpa, weakest.limit.range_mpa),
        tolerable_sqrt_area_um=tolerable_um,
        gumbel=weakest.gumbel,
        regions=regions,
    )


def _with_verdict(result: DefectResult, range_mpa: float, calculation: Worksheet) -> DefectResult:
    check_plausible(range_mpa, "range_mpa", calculation)
    calculation.take(attrs.evolve(each, field="range_mpa") for each in doubts_of_size(range_mpa))
    utilisation = range_mpa / result.fatigue_limit_range_mpa
    numbers = f"{range_mpa:g} / {result.fatigue_limit_range_mpa:.6g}"
    calculation.step(_LIMIT, "Utilisation", utilisation, formula="Δσ / Δσw", numbers=numbers)
    calculation.notice(
        "no-safety-factor",
        "The verdict has no safety factor: include yours in range_mpa.",
        field="range_mpa",
    )
    return attrs.evolve(result, utilisation=utilisation, range_mpa=range_mpa)


def _with_ranking(
    result: DefectResult, sites: Sequence[_Site], weakest: _Site, calculation: Worksheet
) -> DefectResult:
    range_mpa = result.range_mpa or result.fatigue_limit_range_mpa
    severest = max(sites, key=lambda site: site.intensity_mpa_sqrt_m(range_mpa))
    limits = []
    for site in sites:
        intensity = site.intensity_mpa_sqrt_m(range_mpa)
        calculation.step(
            _INTENSITY,
            f"{site.name}: Stress intensity",
            intensity,
            "MPa√m",
            formula="Y Kt Δσ √(π √area)",
            numbers=f"{site.limit.geometry_factor:g} × {site.concentration:g} × {range_mpa:.6g} "
            f"× √(π × {site.size_um:.6g} × 1e-6)",
            is_default=result.range_mpa is None,
        )
        limits.append(
            SiteLimit(
                name=site.name,
                sqrt_area_um=site.size_um,
                stress_intensity_mpa_sqrt_m=intensity,
                stress_intensity_ratio=intensity / severest.intensity_mpa_sqrt_m(range_mpa),
                fatigue_limit_range_mpa=site.limit.range_mpa,
                region=site.limit.region,
                gumbel=site.gumbel,
                tolerable_sqrt_area_um=site.tolerable_um,
            )
        )
    calculation.step(_INTENSITY, f"The part breaks at {severest.name}, where K is largest")
    if severest.limit.range_mpa > weakest.limit.range_mpa:
        calculation.notice(
            "weakest-site",
            f"The stress intensity is largest at {severest.name}, but the fatigue limit is lowest "
            f"at {weakest.name}, which governs: the part may break at either.",
        )
    return attrs.evolve(result, breaks_at=severest.name, sites=tuple(limits))


def _against_weld(limit_mpa: float, detail: Detail, calculation: Worksheet) -> WeldComparison:
    aside = calculation.aside()
    weld = Criterion.of_detail(detail, aside)
    category, weld_mpa = weld.resistance.category, weld.basic_curve.fatigue_limit_mpa or None
    if weld.resistance.stress != "normal":
        raise InputError("", f"{category} is a detail in shear; give one under normal stress")
    if weld_mpa is None:
        aside.notice("no-fatigue-limit", "The detail has no fatigue limit, so there is no ratio.")
    else:
        aside.step(weld.resistance.source, "Constant-amplitude limit", weld_mpa, "MPa")
        numbers = f"{limit_mpa:.6g} / {weld_mpa:.6g}"
        name = "The part's fatigue limit over the weld's"
        aside.step(_AGAINST_WELD, name, limit_mpa / weld_mpa, numbers=numbers)
    calculation.merge(aside, f"{detail.code} {category}", decides=False)
    calculation.edition = calculation.edition or weld.edition
    return WeldComparison(
        code=detail.code,
        edition=weld.edition,
        category=category,
        fatigue_limit_mpa=weld_mpa,
        ratio=weld_mpa and limit_mpa / weld_mpa,
    )
