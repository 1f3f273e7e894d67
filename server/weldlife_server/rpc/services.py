"""The services that keep no state, and their warm-up."""

import grpc
import numpy as np

import weldlife as wl
from weldlife_api.v1 import assessment_pb2, report_pb2_grpc
from weldlife_server.config.settings import Settings
from weldlife_server.evaluator import Evaluator
from weldlife_server.monitors.counting import load_kernels
from weldlife_server.rpc.assessment_service import AssessmentService
from weldlife_server.rpc.report_service import ReportService
from weldlife_server.wire.sizes import Decoder


def add_stateless_services(server: grpc.Server, evaluator: Evaluator) -> list[str]:
    """Add the services, and return their full names."""
    AssessmentService(evaluator).add_to(server)
    report_pb2_grpc.add_ReportServiceServicer_to_server(ReportService(evaluator), server)
    return ["weldlife.v1.AssessmentService", "weldlife.v1.ReportService"]


def warm_up(settings: Settings) -> None:
    """Compile or load the kernels, so that the first call is as quick as the rest."""
    samples, curve, one = np.sin(np.arange(100_000.0)), wl.SNCurve(80, 2e6, 3), np.ones((1, 1))
    cases: list[wl.Case[wl.Result]] = [
        wl.DamageCase(curve=curve, loading=wl.Mix([wl.History(samples), wl.Weibull(1, 1, 10)])),
        wl.ColumnarCase(curves=[curve], range_mpa=one, cycles=one),
        wl.ColumnarCase(curves=[curve], unit_stress_mpa=one, loads=samples[:9]),
    ]
    for case in cases:
        wl.assess(case, registry=wl.Registry())
    load_kernels()
    Decoder(assessment_pb2.AssessRequest.DESCRIPTOR, bytes, settings).check(b"")
