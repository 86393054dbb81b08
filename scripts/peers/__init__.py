"""What a skilled Python user would write instead: the baselines for speed.

Drawing the odors, encoding and counting are timed. Importing, compiling and drawing a fixed
matrix are not. The peers run in a process of their own, which alone imports NumPy.
"""

import functools
import multiprocessing
import os
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from typing import Self

TEST_TRIALS = 100_000  # of detect

ENVIRONMENT = {
    "OPENBLAS_NUM_THREADS": "1",  # the batches are spread over the threads instead
    # Without these, glibc hands a batch's arrays back to the system, and NumPy loses half its speed.
    "MALLOC_MMAP_THRESHOLD_": str(1 << 25),
    "MALLOC_TRIM_THRESHOLD_": str(1 << 30),
}

Job = Callable[[int], tuple[int, float]]  # from the threads to the number of samples and the result
Entry = tuple[str, int]  # a peer and its threads


@dataclass(frozen=True)
class Timing:
    seconds: float
    rate: float  # samples per second
    result: float  # the mean activity, or the accuracy


class Peers:
    """The peers of a workload, with the best run of each."""

    def __init__(self, workload: str) -> None:
        for name in ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE"):  # let it choose its best kernels
            os.environ.pop(name, None)
        os.environ.update(ENVIRONMENT)
        self.workload = workload
        self.process = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))
        self.best: dict[Entry, Timing] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.process.shutdown()

    def run(self, entries: list[Entry]) -> None:
        for entry in entries:
            timing = self.process.submit(measure, self.workload, *entry).result()
            if entry not in self.best or timing.rate > self.best[entry].rate:
                self.best[entry] = timing


def measure(workload: str, peer: str, threads: int) -> Timing:
    job = warmed_up(workload, peer, threads)
    start = time.perf_counter()
    samples, result = job(threads)
    seconds = time.perf_counter() - start
    return Timing(seconds, samples / seconds, result)


@functools.cache
def warmed_up(workload: str, peer: str, threads: int) -> Job:
    from peers import detect, fly, linear

    job: Job
    if peer == "scikit-learn":
        job = functools.partial(detect.accuracy, workload)
    elif workload == "fly":
        job = fly.with_numpy if peer == "NumPy" else fly.with_numba
    else:
        job = functools.partial(linear.activity, workload, peer)
    job(threads)
    return job
