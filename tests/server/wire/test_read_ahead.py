import itertools
import queue

import pytest

from service_support import eventually
from weldlife_server.wire.read_ahead import ReadAhead


def test_order_is_kept_groups_are_bounded_and_an_error_comes_in_its_place():
    def items():
        yield from (b"x" * size for size in range(300))
        raise OSError("cut off")

    groups = []
    with ReadAhead(items(), len, 200) as ahead, pytest.raises(OSError, match="cut off"):
        groups.extend(ahead)
    assert [len(item) for group in groups for item in group] == list(range(300))
    assert all(len(group) == 1 or sum(map(len, group)) <= 200 for group in groups)


def test_it_waits_for_no_more_than_one_item():
    items = queue.SimpleQueue()
    with ReadAhead(iter(items.get, None), len, 1000) as ahead:
        items.put("a")
        assert next(ahead) == ["a"]
        items.put(None)
        assert list(ahead) == []


def test_an_endless_stream_is_read_only_a_little_ahead():
    taken = []
    items = (taken.append(number) or number for number in itertools.count())
    with ReadAhead(items, lambda _: 100, 1000) as ahead:
        eventually(lambda: len(taken) > 10)
        assert next(ahead)[:3] == [0, 1, 2]
    assert len(taken) < 25
