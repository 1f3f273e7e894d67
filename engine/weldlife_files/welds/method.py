"""A hot-spot method on a plate of some thickness."""

import attrs
import numpy as np

import weldlife as wl
from weldlife.core.errors import unknown_name
from weldlife.loading.kinds import HOT_SPOT_WEIGHTS

_TYPE_B_MM = 10.0


@attrs.frozen
class Method:
    name: str = attrs.field()
    thickness_mm: float

    @name.validator
    def _known(self, _: object, name: str) -> None:
        if name not in HOT_SPOT_WEIGHTS:
            raise unknown_name("method", "method", name, HOT_SPOT_WEIGHTS)

    @property
    def is_on_an_edge(self) -> bool:
        """Type b, whose distances do not go by the thickness."""
        return self.name.startswith("b")

    @property
    def is_coarse(self) -> bool:
        return self.name.endswith("coarse")

    @property
    def size_mm(self) -> float:
        """The length that tolerances and spacings go by."""
        return min(self.thickness_mm, _TYPE_B_MM) if self.is_on_an_edge else self.thickness_mm

    @property
    def spacing_mm(self) -> float:
        """Read at 0.4 t from the toe, the stress cannot peak between points this close."""
        return self.size_mm / 4

    @property
    def distances_mm(self) -> list[float]:
        scale = 1.0 if self.is_on_an_edge else self.thickness_mm
        return [float(place.rstrip("tm ")) * scale for place in HOT_SPOT_WEIGHTS[self.name]]

    @property
    def weights(self) -> wl.Array:
        return np.array(list(HOT_SPOT_WEIGHTS[self.name].values()))

    @property
    def element_mm(self) -> float:
        """The longest element at the toe: coarse methods read at its middle, others at its end."""
        return self.distances_mm[0] * (2 if self.is_coarse else 1)
