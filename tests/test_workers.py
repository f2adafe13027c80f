import multiprocessing
import os
import time

import pytest

from inkformats import InkError, read, workers


def with_process(number):
    return number * number, os.getpid()


def test_results_come_in_order_from_other_processes():
    squares, processes = zip(*workers.map_in_order(with_process, range(200), jobs=2), strict=True)
    assert list(squares) == [n * n for n in range(200)] and os.getpid() not in processes


def test_an_error_in_a_worker_keeps_its_words():
    with pytest.raises(InkError, match="malformed or cut short"):
        workers.map_in_order(read, [b"<ink>"] * 20, jobs=2)


def test_closing_the_pool_ends_work_that_is_under_way():
    before, pool = set(multiprocessing.active_children()), workers.Pool(2)
    pool.submit(time.sleep, 3600)
    pool.submit(abs, 1).result()
    pool.close()
    assert set(multiprocessing.active_children()) <= before
