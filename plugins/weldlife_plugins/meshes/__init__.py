"""Formats of finite-element results."""

import weldlife as wl
from weldlife_files import ModelFormat
from weldlife_plugins.meshes.frd import Frd
from weldlife_plugins.meshes.vtu import Vtu

WELDLIFE_API = 1


@wl.hookimpl
def weldlife_model_formats() -> list[ModelFormat]:
    return [Frd(), Vtu()]
