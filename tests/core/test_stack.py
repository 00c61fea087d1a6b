import resource
from concurrent.futures import ThreadPoolExecutor

from core.stack import with_room


def descend(depth):
    return depth and descend(depth - 1)


def pages_taken_by_deep_calls():
    before = resource.getrusage(resource.RUSAGE_THREAD).ru_minflt
    for _ in range(1000):
        descend(500)
    return resource.getrusage(resource.RUSAGE_THREAD).ru_minflt - before


def test_deep_calls_do_not_each_ask_the_system_for_memory():
    # A thread has a stack of its own, where the tests' has room already.
    with ThreadPoolExecutor(1) as thread:
        assert thread.submit(with_room, pages_taken_by_deep_calls).result() < 1000
