"""A new kind of check, as an outside package: how much does an offset raise a joint's stress?

An offset e between two plates in tension makes a couple P e. Each plate takes half, so over a
section modulus of t²/6 the bending stress is 3 e/t times the membrane stress.
"""

from typing import Annotated

import attrs

import weldlife as wl

WELDLIFE_API = 1

BEAM_THEORY = wl.Source("Beam theory", "", "offset between equal plates", "derived")


@attrs.frozen(kw_only=True)
class Joint:
    thickness_mm: Annotated[float, wl.About("Of both plates", above=0)]
    offset_mm: Annotated[float, wl.About("Between their centre lines", at_least=0)]
    allowed_factor: Annotated[float, wl.About("What the design allowed for", at_least=1)]


class Misalignment(wl.Check):
    name = "misalignment"
    title = "Stress magnification by axial misalignment of a butt joint"
    sources = (BEAM_THEORY,)
    options = Joint
    example_options = ({"thickness_mm": 20, "offset_mm": 1, "allowed_factor": 1.3},)

    def run(self, options: Joint, calculation: wl.Calculation) -> wl.CustomResult:
        thickness_mm, offset_mm = options.thickness_mm, options.offset_mm
        if offset_mm >= thickness_mm:
            problem = f"got {offset_mm:g}; must be below thickness_mm, {thickness_mm:g}"
            raise wl.InputError("offset_mm", problem)
        factor = 1 + 3 * offset_mm / thickness_mm
        calculation.step(
            BEAM_THEORY,
            "Stress magnification",
            factor,
            formula="1 + 3 e/t",
            numbers=f"1 + 3 × {offset_mm:g}/{thickness_mm:g}",
        )
        calculation.notice(
            "misalignment.free-to-bend",
            "The plates are taken as equally long, and free to bend at the joint.",
        )
        largest_offset_mm = (options.allowed_factor - 1) * thickness_mm / 3
        offsets_mm = [0, 1.2 * max(offset_mm, largest_offset_mm)]
        series = [
            wl.Series("Magnification", offsets_mm, [1 + 3 * e / thickness_mm for e in offsets_mm]),
            wl.Series("This joint", [offset_mm], [factor], style="points"),
            wl.Series("Allowed", offsets_mm, [options.allowed_factor] * 2, style="limit"),
        ]
        return wl.CustomResult(
            plots=[wl.Plot("The stress against the offset.", "Offset (mm)", "Factor", series)],
            output={"stress_concentration_factor": factor, "largest_offset_mm": largest_offset_mm},
            utilisation=factor / options.allowed_factor,
        )


@wl.hookimpl
def weldlife_checks() -> list[wl.Check]:
    return [Misalignment()]
