"""Works out what turns a column's numbers into MPa, and what may be wrong with that."""

import math
from collections.abc import Iterator

import attrs

import weldlife as wl
from weldlife_files.table.options import ReadOptions
from weldlife_files.table.units import (
    SPELLED_OTHERWISE,
    STRAIN,
    STRESS_MPA,
    is_load_or_voltage,
    is_stress_or_strain,
    key,
)

_KSI_MPA = STRESS_MPA["ksi"]
_STEEL_MPA = 210_000.0
_LEAST_METAL_MPA = 40_000.0
"""Below magnesium's modulus, and above steel's in ksi or kN/cm²."""
_PLAUSIBLE_MPA = 1500.0
"""A reading that gives stresses beyond this is no honest one."""
_STRAIN_WORDS = ("strain", "dehnung", "töjning", "déformation", "ひずみ", "歪", "应变", "eps", "ε")


@attrs.frozen
class Conversion:
    """`any_unit` is for counting, where a strain or a load may stay what it is."""

    source: str
    own_unit: str
    options: ReadOptions
    any_unit: bool = False

    @property
    def unit(self) -> str:
        return self.options.unit or self.own_unit

    @property
    def factor(self) -> float:
        """Raises if the numbers cannot be turned into stress."""
        options, scale = self.options, self.options.scale or 1.0
        if options.unit is not None and not (is_stress_or_strain(self.unit) or self._is_percent):
            raise wl.InputError(
                "unit",
                f"got {options.unit!r}; must be MPa, N/mm2, Pa, kPa, GPa, psi, ksi, strain, % or "
                "microstrain. For a load, give --scale in MPa per unit of load",
            )
        if options.modulus_mpa is not None and self._strain is None:
            problem = f"needs a strain, but {self.source} is in {self.unit or 'no unit'}"
            raise wl.InputError("modulus_mpa", f"{problem}; give --unit strain or microstrain")
        if (to_mpa := self._to_mpa) is None:
            self._refuse_strain()
            return scale
        if to_mpa != 1 and scale != 1 and math.isclose(abs(scale), to_mpa, rel_tol=0.03):
            problem = f"{self._converted} already, so {scale:g} would convert it twice"
            raise wl.InputError("scale", f"{problem}; leave the scale out")
        return to_mpa * scale

    @property
    def facts(self) -> str:
        said = f"in {self.unit}" if self.unit else "no unit"
        if self.options.modulus_mpa is not None:
            said += f" with E = {self.options.modulus_mpa:g} MPa"
        return said if self.factor == 1 else f"{said}, × {self.factor:.6g} to MPa"

    def notices(self, largest_mpa: float) -> list[wl.Notice]:
        """`largest_mpa` rules out the readings that no metal would survive."""
        if self._to_mpa is None:
            return list(self._unconverted(largest_mpa))
        return [*self._overridden(), *self._scaled(), *self._of_strain(largest_mpa)]

    @property
    def _is_percent(self) -> bool:
        return key(self.unit) == "%"

    @property
    def _name(self) -> str:
        return self.source.rpartition(", ")[2].lower()

    @property
    def _says_strain(self) -> bool:
        return any(word in self._name for word in _STRAIN_WORDS)

    @property
    def _strain(self) -> float | None:
        return 0.01 if self._is_percent else STRAIN.get(key(self.unit))

    @property
    def _to_mpa(self) -> float | None:
        return _in_mpa(self.unit, self.options.modulus_mpa)

    @property
    def _converted(self) -> str:
        return f"{self.source} is converted from {self.unit} to MPa (× {self._to_mpa:.6g})"

    def _refuse_strain(self) -> None:
        if self.any_unit or self.options.scale is not None:
            return
        if not self.unit and "strain" in self._name:
            problem = f"is not given, and {self.source} seems to be a strain; give --unit strain"
            raise wl.InputError(
                "unit", f"{problem} or microstrain with --modulus-mpa, or else --unit MPa"
            )
        if self._strain and (not self._is_percent or self._says_strain or self.options.unit):
            problem = f"is not given, and {self.source} is a strain ({self.unit})"
            raise wl.InputError(
                "modulus_mpa", f"{problem}; give --modulus-mpa, such as 210000 for steel"
            )

    def _unconverted(self, largest_mpa: float) -> Iterator[wl.Notice]:
        source, unit, scale = self.source, self.unit, self.options.scale
        if scale is not None and unit:
            said = f"{source} is in {unit}, which is no stress: 1 {unit} is taken as {scale:g} MPa"
            yield wl.Notice(
                "scale-is-conversion", f"{said}, by the scale.", severity=wl.Severity.NOTE
            )
            modulus_mpa = abs(scale) / STRAIN.get(key(unit), math.nan)
            if modulus_mpa < _LEAST_METAL_MPA and not (self.options.unit or self.any_unit):
                yield wl.Notice(
                    "modulus-too-low",
                    f"{said}, which is a modulus of {modulus_mpa:.6g} MPa. Is the scale for "
                    "another unit? If it is meant, give --unit too.",
                    field="scale",
                    stricter=if_larger("the modulus of steel", _STEEL_MPA / modulus_mpa),
                )
        elif scale is None and not unit:
            stricter = None
            if largest_mpa * _KSI_MPA <= _PLAUSIBLE_MPA:
                stricter = wl.Stricter("the numbers in ksi", range_factor=_KSI_MPA)
            if self._says_strain and largest_mpa < 10:
                stricter = wl.Stricter("the numbers as strains")
            said = f"{source} has no unit, and is taken as MPa. Give --unit to settle this."
            yield wl.Notice("unit-not-given", said, field="unit", stricter=stricter)
        elif scale is None:
            yield wl.Notice(
                "unit-not-stress",
                f"{source} is in {unit}, which is no stress. Its numbers are taken as they are, "
                f"so MPa in the result stands for {unit}. Give {remedy_for(unit)}.",
                field="scale",
                stricter=wl.Stricter("the true stresses"),
            )

    def _overridden(self) -> Iterator[wl.Notice]:
        if not (self.own_unit and self.options.unit):
            return
        own_unit = SPELLED_OTHERWISE.get(key(self.own_unit), self.own_unit)
        own = _in_mpa(own_unit, self.options.modulus_mpa or _STEEL_MPA)
        ratio = own / (self._to_mpa or 1) if own else None
        if ratio is None or not math.isclose(ratio, 1):
            yield wl.Notice(
                "unit-overridden",
                f"The file gives {self.source} in {self.own_unit}; it is read as {self.unit}.",
                field="unit",
                stricter=wl.Stricter("the true stresses")
                if is_load_or_voltage(self.own_unit) and self.options.scale is None
                else if_larger(f"the numbers in {self.own_unit}", ratio or 1),
            )

    def _scaled(self) -> Iterator[wl.Notice]:
        scale = abs(self.options.scale or 1)
        if self._to_mpa == 1 and scale < 1 and not self.options.unit:
            yield wl.Notice(
                "scaled-after-conversion",
                f"{self.source} is in {self.unit}, which needs no scale, and is scaled by "
                f"{scale:g} as well. If that is meant, give --unit too.",
                field="scale",
                stricter=if_larger("no scale", 1 / scale),
            )
        elif self._to_mpa != 1 and scale != 1:
            yield wl.Notice(
                "scaled-after-conversion",
                f"{self._converted}, and then multiplied by the scale of {scale:g} as well.",
                field="scale",
                stricter=if_larger("no scale", 1 / scale),
            )

    def _of_strain(self, largest_mpa: float) -> Iterator[wl.Notice]:
        modulus_mpa = self.options.modulus_mpa
        if modulus_mpa is not None and modulus_mpa < _LEAST_METAL_MPA:
            yield wl.Notice(
                "modulus-too-low",
                f"A modulus of {modulus_mpa:g} MPa is that of no structural metal: "
                "is it in ksi or kN/cm²?",
                field="modulus_mpa",
                stricter=if_larger("the modulus of steel", _STEEL_MPA / modulus_mpa),
            )
        if self._is_percent and not self.options.unit and 100 * largest_mpa <= _PLAUSIBLE_MPA:
            yield wl.Notice(
                "percent-may-be-fraction",
                f"{self.source} is read in %, but is so small that it may be a plain strain, as "
                "spreadsheets store it. Give --unit % or strain.",
                field="unit",
                stricter=if_larger("a plain strain", 100),
            )


def _in_mpa(unit: str, modulus_mpa: float | None) -> float | None:
    strain = 0.01 if key(unit) == "%" else STRAIN.get(key(unit))
    return strain * modulus_mpa if strain and modulus_mpa else STRESS_MPA.get(key(unit))


def if_larger(reading: str, factor: float) -> wl.Stricter | None:
    return wl.Stricter(reading, range_factor=min(factor, 1e30)) if factor > 1 else None


def remedy_for(unit: str) -> str:
    """Name the flag that turns this unit into a stress."""
    return "--modulus-mpa" if key(unit) in STRAIN else f"--scale in MPa per {unit}"
