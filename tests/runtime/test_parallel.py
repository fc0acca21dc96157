"""One map, with the same promises on every kind of workers."""

import operator
import os
import signal
import subprocess
import sys
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from functools import partial
from itertools import count, islice

import psutil
import pytest

from rlzidx.errors import RlzidxError
from rlzidx.runtime.parallel import Threads, interruptibly, ordered_map, run_all
from rlzidx.runtime.processes import Processes
from rlzidx.runtime.workers import workers_of


@pytest.fixture(params=["one", "three", "caller", "processes", "executor"])
def workers(request):
    with ThreadPoolExecutor(2) as pool:
        make = {
            "one": lambda: nullcontext(1),
            "three": lambda: nullcontext(3),
            "caller": lambda: Threads(2, caller_works=True),
            "processes": lambda: Processes(2),
            "executor": lambda: workers_of(pool, 2, "operator"),
        }
        with make[request.param]() as workers:
            yield workers


def test_results_come_in_order_from_endless_items(workers):
    for factor in 2, 3:
        results = ordered_map(partial(operator.mul, factor), count(), workers)
        assert list(islice(results, 50)) == list(range(0, 50 * factor, factor))
    assert list(ordered_map(abs, [], workers)) == []


def test_an_error_comes_in_its_place_and_spoils_no_later_map(workers):
    results = ordered_map(int, ["1", "first", "second", "4"], workers)
    assert next(results) == 1
    with pytest.raises(ValueError, match="first"):
        next(results)
    assert list(ordered_map(int, "567", workers)) == [5, 6, 7]


def test_items_are_drawn_exactly_as_far_ahead_as_asked(workers):
    taken, lags = [], []
    items = (lags.append(number - len(taken)) or number for number in range(20))
    for result in ordered_map(abs, items, workers, lambda number: number // 4):
        taken.append(result)
    assert lags == [number // 4 for number in range(20)]


def test_the_first_item_s_error_wins_though_it_comes_last():
    second_failed = threading.Event()

    def fail(number):
        if number == 0:
            assert second_failed.wait(60)
        second_failed.set()
        raise ValueError(number)

    with pytest.raises(ValueError, match="0"):
        run_all(fail, range(9), 2)


def test_one_thread_or_one_item_stays_on_the_caller_s_thread():
    def thread(_):
        return threading.get_ident()

    assert {*run_all(thread, range(5), 1), *run_all(thread, [0], 4)} == {threading.get_ident()}


def test_every_thread_works_at_once():
    barrier = threading.Barrier(3, timeout=60)
    assert sorted(run_all(lambda _: barrier.wait(), range(3), 3)) == [0, 1, 2]
    assert sorted(ordered_map(lambda _: barrier.wait(), range(3), 3)) == [0, 1, 2]


def test_a_result_that_was_taken_is_not_kept():
    results = ordered_map(lambda number: {number}, range(9), 2)
    taken = weakref.ref(next(results))
    assert taken() is None


def test_ctrl_c_ends_a_wait_for_a_call_that_goes_on(request):
    # A shell's background job starts with the signal ignored.
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, earlier))
    released = threading.Event()

    def interrupt():
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        released.wait(60)
        finished.append(True)

    finished = []
    with pytest.raises(KeyboardInterrupt):
        interruptibly(interrupt)
    assert not finished
    released.set()


def test_a_process_gets_the_function_once_and_may_hold_much_memory():
    with Processes(1) as process:
        hold = "(held.append(b'x' * 200_000_000), len(held), __import__('os').getpid())[1:]"
        function = partial(evaluate_with, {"held": []})
        (first, pid), *later = ordered_map(function, [hold] * 3, process)
    assert (first, later) == (1, [(2, pid), (3, pid)])
    assert not psutil.pid_exists(pid)


def evaluate_with(names, text):
    return eval(text, names)


def test_a_process_that_dies_once_costs_a_retry(tmp_path):
    mark = str(tmp_path / "died")
    task = f"import os; os.path.exists({mark!r}) or (os.mkdir({mark!r}), os._exit(1))"
    with Processes(1) as processes:
        assert list(ordered_map(exec, [task] * 3, processes)) == [None] * 3
    assert os.path.exists(mark)


def test_a_dead_process_is_one_clear_error():
    with Processes(2) as processes, pytest.raises(RlzidxError, match=r"^a worker process died.*$"):
        list(ordered_map(os._exit, [1] * 9, processes))


def test_a_busy_process_ends_with_a_parent_that_is_killed():
    script = (
        "from rlzidx.runtime.parallel import ordered_map\n"
        "from rlzidx.runtime.processes import Processes\n"
        "task = 'import os, time; os.kill(os.getppid(), 9); time.sleep(600)'\n"
        "list(ordered_map(exec, [task], Processes(1)))"
    )
    # The output ends only when the worker, which shares it, has gone.
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=120)
    assert (done.returncode, done.stderr) == (-signal.SIGKILL, b"")
