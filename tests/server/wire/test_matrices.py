import numpy as np
import pytest

import weldlife as wl
from weldlife_api.messages import case_of
from weldlife_api.v1.assessment_pb2 import AssessRequest
from weldlife_server.config.settings import Settings
from weldlife_server.wire.matrices import streamed_matrix

SETTINGS = Settings(max_message_bytes=100_000)


def request(rows=2, columns=3):
    return AssessRequest(columnar={"range_mpa": {"streamed_rows": rows, "columns": columns}})


def test_chunks_may_end_anywhere():
    matrix = streamed_matrix(request(), [[], [1, 2], [3, 4, 5], [6]], SETTINGS)
    assert matrix.tolist() == [[1, 2, 3], [4, 5, 6]]


@pytest.mark.parametrize(
    ("asked", "chunks", "words"),
    [
        (request(), [range(5)], "streamed_rows: got 2, which must have 6 values, but 5 came"),
        (request(), [range(6), [0]], "but more came"),
        (request(columns=0), [], "columnar.range_mpa.columns: got 0"),
        (request(2**63, 2**31), [], "exceeds the limit max_message_bytes"),
    ],
)
def test_values_that_do_not_fill_the_matrix_exactly_are_refused(asked, chunks, words):
    with pytest.raises(wl.InputError, match=words):
        streamed_matrix(asked, chunks, SETTINGS)


def test_rows_cannot_be_promised_outside_a_stream():
    with pytest.raises(wl.InputError, match=r"range_mpa.streamed_rows: .*AssessStream"):
        case_of(request())


def test_memory_is_not_used_again_while_any_view_of_it_lives():
    row = streamed_matrix(request(), [np.ones(6)], SETTINGS)[1]
    for _ in range(2):
        streamed_matrix(request(), [np.zeros(6)], SETTINGS)
    assert row.tolist() == [1, 1, 1]
