import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from weldlife_server.store.together import Together


def test_each_item_is_worked_on_once_with_its_own_key_and_before_its_caller_returns():
    done = []
    together = Together(lambda key, items: done.extend((key, item) for item in items))

    def call(item):
        together.do(str(item % 3), item)
        return (str(item % 3), item) in done

    with ThreadPoolExecutor(100) as pool:
        assert all(pool.map(call, range(2000)))
    assert sorted(item for _, item in done) == list(range(2000))


def test_one_key_s_slow_work_holds_no_other_up_and_its_failure_is_not_kept():
    begun, release, done = threading.Event(), threading.Event(), []

    def work(key, items):
        if "bad" in items:
            begun.set()
            release.wait()
            raise OSError("no disk")
        done.extend(items)

    together = Together(work)
    with ThreadPoolExecutor(1) as pool:
        bad = pool.submit(together.do, "ann", "bad")
        begun.wait()
        together.do("bob", "meanwhile")
        release.set()
        with pytest.raises(OSError, match="no disk"):
            bad.result()
    together.do("ann", "later")
    assert done == ["meanwhile", "later"]
