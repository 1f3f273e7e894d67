"""ReportService: cases in, a calculation report out."""

import attrs
import grpc

import weldlife as wl
from weldlife.core.errors import within
from weldlife_api.v1 import report_pb2 as pb
from weldlife_api.v1 import report_pb2_grpc
from weldlife_report.entry import Entry
from weldlife_report.title_block import TitleBlock
from weldlife_server.evaluator import Evaluator
from weldlife_server.rpc.calls import checkpoint_of, rpc

_MOST_REQUESTS = 10_000


class ReportService(report_pb2_grpc.ReportServiceServicer):
    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator = evaluator

    @rpc
    def RenderReport(
        self, request: pb.RenderReportRequest, context: grpc.ServicerContext
    ) -> pb.RenderReportResponse:
        from weldlife_report.page import render

        cases, checkpoint = request.requests, checkpoint_of(context)
        if not cases:
            raise wl.InputError("requests", "is empty; give at least one case")
        if len(cases) > _MOST_REQUESTS:
            problem = f"got {len(cases)}; a report holds at most {_MOST_REQUESTS}"
            raise wl.LimitError("requests", problem)
        title = TitleBlock(
            **{name: getattr(request, name) for name in attrs.fields_dict(TitleBlock)}
        )
        answer = self._evaluator.assess if len(cases) == 1 else self._evaluator.respond
        entries = []
        for case in cases:
            checkpoint()
            case.brief = False  # a report shows the steps
            with within("requests[0]"):  # only a single case raises
                entries.append(Entry(case, answer(case, checkpoint=checkpoint)))
        responses = [entry.response for entry in entries]
        html = render(entries, checkpoint, title=title, full=request.full)
        return pb.RenderReportResponse(html=html, responses=responses)
