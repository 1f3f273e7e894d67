"""Fatigue assessment of welded and cast details. Only the names in `__all__` are public."""

from weldlife.assess import assess
from weldlife.catalogue import Catalogue, CatalogueEntry, Edition, catalogue
from weldlife.columnar.case import ColumnarCase
from weldlife.columnar.result import ColumnarResult
from weldlife.core.calculation import Calculation, Limits
from weldlife.core.case import Case
from weldlife.core.errors import InputError, LimitError, PluginError, UnsettledError, WeldlifeError
from weldlife.core.fields import About, Array
from weldlife.core.hooks import hookimpl
from weldlife.core.notices import Notice, Severity, Stricter
from weldlife.core.registry import PluginStatus, Registry
from weldlife.core.results import PluginUse, Provenance, Result, Source, Step, Verdict
from weldlife.core.samples import SampleStream
from weldlife.count.case import CountCase
from weldlife.count.matrix import CycleMatrix
from weldlife.count.result import CountResult
from weldlife.crack.case import CrackGrowthCase, Fracture, Geometry, Inspection, Law, Scatter
from weldlife.crack.interfaces import (
    CrackGeometry,
    EllipticalCrack,
    FurtherCrack,
    GrowthCurve,
    GrowthLaw,
    GrowthStage,
    StraightCrack,
)
from weldlife.crack.result import (
    CrackGrowthResult,
    CrackHistory,
    CrackStage,
    FailureDiagram,
    LifeQuantile,
    ToeStress,
)
from weldlife.custom.case import CustomCase
from weldlife.custom.interfaces import Check
from weldlife.custom.plots import Plot, Series
from weldlife.custom.result import CustomResult
from weldlife.damage.case import DamageCase, Service, ShearStress
from weldlife.damage.corrections.built_in import MeanStress
from weldlife.damage.corrections.interfaces import MeanStressCorrection
from weldlife.damage.criterion import resistance_of
from weldlife.damage.curve import Knee, SNCurve
from weldlife.damage.editions.interfaces import CodeEdition
from weldlife.damage.interfaces import (
    DamageModel,
    DamageRule,
    DesignCode,
    Detail,
    ListedJoint,
    Requirement,
    Resistance,
    ToeRule,
    Usage,
)
from weldlife.damage.laws.law import SNLaw
from weldlife.damage.result import Alternative, Band, DamageResult, FallingLimit
from weldlife.damage.threshold import FallingThreshold
from weldlife.defect.case import DefectCase, DefectSite, FiniteLife
from weldlife.defect.extremes import Extremes, GumbelFit
from weldlife.defect.interfaces import DefectLimit, DefectModel
from weldlife.defect.result import DefectRegion, DefectResult, SiteLimit, WeldComparison
from weldlife.loading.counting.counter import Cycles, RainflowCounter
from weldlife.loading.kinds import History, HotSpot, Loading, Mix, Psd, Spectrum, Traffic, Weibull
from weldlife.loading.ranges import Ranges
from weldlife.loading.readings import LoadingFacts
from weldlife.loading.traffic.interfaces import Fleet, TrafficModel
from weldlife.loading.traffic.one_range import largest_range_mpa
from weldlife.loading.vehicles import (
    Beam,
    InfluenceLine,
    Lane,
    LoadModel,
    RecordedVehicle,
    Vehicle,
    VehicleStream,
)
from weldlife.reliability.case import JointGroup, ReliabilityCase
from weldlife.reliability.interfaces import JointStrength, ReliabilityModel
from weldlife.reliability.result import JointRisk, ReliabilityResult
from weldlife.sn_fit.case import SNFitCase
from weldlife.sn_fit.result import ConfidenceBounds, FatigueTest, SNFitResult
from weldlife.version import __version__
from weldlife.weld_line.case import ReadOut, ToePoint, WeldLineCase
from weldlife.weld_line.result import WeldLineResult, WeldPoint

__all__ = [
    "About",
    "Alternative",
    "Array",
    "Band",
    "Beam",
    "Calculation",
    "Case",
    "Catalogue",
    "CatalogueEntry",
    "Check",
    "CodeEdition",
    "ColumnarCase",
    "ColumnarResult",
    "ConfidenceBounds",
    "CountCase",
    "CountResult",
    "CrackGeometry",
    "CrackGrowthCase",
    "CrackGrowthResult",
    "CrackHistory",
    "CrackStage",
    "CustomCase",
    "CustomResult",
    "CycleMatrix",
    "Cycles",
    "DamageCase",
    "DamageModel",
    "DamageResult",
    "DamageRule",
    "DefectCase",
    "DefectLimit",
    "DefectModel",
    "DefectRegion",
    "DefectResult",
    "DefectSite",
    "DesignCode",
    "Detail",
    "Edition",
    "EllipticalCrack",
    "Extremes",
    "FailureDiagram",
    "FallingLimit",
    "FallingThreshold",
    "FatigueTest",
    "FiniteLife",
    "Fleet",
    "Fracture",
    "FurtherCrack",
    "Geometry",
    "GrowthCurve",
    "GrowthLaw",
    "GrowthStage",
    "GumbelFit",
    "History",
    "HotSpot",
    "InfluenceLine",
    "InputError",
    "Inspection",
    "JointGroup",
    "JointRisk",
    "JointStrength",
    "Knee",
    "Lane",
    "Law",
    "LifeQuantile",
    "LimitError",
    "Limits",
    "ListedJoint",
    "LoadModel",
    "Loading",
    "LoadingFacts",
    "MeanStress",
    "MeanStressCorrection",
    "Mix",
    "Notice",
    "Plot",
    "PluginError",
    "PluginStatus",
    "PluginUse",
    "Provenance",
    "Psd",
    "RainflowCounter",
    "Ranges",
    "ReadOut",
    "RecordedVehicle",
    "Registry",
    "ReliabilityCase",
    "ReliabilityModel",
    "ReliabilityResult",
    "Requirement",
    "Resistance",
    "Result",
    "SNCurve",
    "SNFitCase",
    "SNFitResult",
    "SNLaw",
    "SampleStream",
    "Scatter",
    "Series",
    "Service",
    "Severity",
    "ShearStress",
    "SiteLimit",
    "Source",
    "Spectrum",
    "Step",
    "StraightCrack",
    "Stricter",
    "ToePoint",
    "ToeRule",
    "ToeStress",
    "Traffic",
    "TrafficModel",
    "UnsettledError",
    "Usage",
    "Vehicle",
    "VehicleStream",
    "Verdict",
    "Weibull",
    "WeldComparison",
    "WeldLineCase",
    "WeldLineResult",
    "WeldPoint",
    "WeldlifeError",
    "__version__",
    "assess",
    "catalogue",
    "hookimpl",
    "largest_range_mpa",
    "resistance_of",
]
