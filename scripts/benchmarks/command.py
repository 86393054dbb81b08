"""Runs and times the odorcode command."""

import csv
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

ROUNDS = 5  # in which the contestants take turns; the best of each counts
STARTS = 10  # a timed run lasts at least so many times its start, which is taken off


@dataclass(frozen=True)
class Model:
    receptors: int
    ligands: int
    size: float
    fixed: bool
    circuit: str = ""  # further flags

    def flags(self) -> str:
        sizes = f"--receptors {self.receptors} --ligands {self.ligands} --size {self.size}"
        return f"{sizes} {'--fixed-matrix' * self.fixed} {self.circuit}"

    def matrix_megabytes(self) -> float:
        return self.fixed * 4 * self.ligands * self.receptors / 1e6


FLY = "--normalize divisive --suppression 0.03 --cells 2000 --claws 6 --rule primacy --winners 100"
WORKLOADS = {
    "paper-fixed": Model(32, 256, 25.6, True),
    "paper-ensemble": Model(32, 256, 25.6, False),
    "human": Model(300, 100_000, 100, True),
    "mouse": Model(1000, 100_000, 100, True),
    "fly": Model(50, 256, 25.6, True, FLY),
}


@dataclass(frozen=True)
class Case:
    model: Model
    request: str = "activity"  # a quantity, and flags that override the model's
    threads: int = 0  # 0 for those of the benchmark
    path: str = ""  # empty for the best
    program: Path | None = None  # another build


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    result: dict[str, str]  # the first row


@dataclass(frozen=True)
class Speed:
    rate: float  # samples per second
    run: Run  # the one that took the most memory


@dataclass
class Bench:
    command: Path
    against: Path | None
    threads: int
    seconds: float  # of one timed run
    workloads: list[str]
    failures: list[str] = field(default_factory=list)

    def expect(self, holds: bool, failure: str) -> None:
        if not holds:
            self.failures.append(failure)

    def run(self, case: Case, samples: int) -> Run:
        """Run the command once."""
        quantity, _, overrides = case.request.partition(" ")
        flags = (
            f"{quantity} {case.model.flags()} {overrides} --method simulate --no-cache --format csv"
            f" --threads {case.threads or self.threads} --samples {samples}"
        ).split()
        environment = os.environ | {"ODORCODE_CPU": case.path}
        with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as log:
            start = time.perf_counter()
            child = subprocess.Popen(
                [case.program or self.command, *flags], stdout=output, stderr=log, env=environment
            )
            _, child.returncode, usage = os.wait4(child.pid, 0)
            seconds = time.perf_counter() - start
            output.seek(0)
            log.seek(0)
            if child.returncode:
                raise RuntimeError(log.read().strip() or f"odorcode {' '.join(flags)} was killed")
            megabytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
            return Run(seconds, megabytes, next(csv.DictReader(output)))

    def least_seconds(self, case: Case, samples: int) -> float:
        return min(self.run(case, samples).seconds for _ in range(2))

    def speeds(self, *cases: Case, between: Callable[[], None] = lambda: None) -> dict[Case, Speed]:
        """Time the cases, which take turns in several rounds so that all meet the same disturbances.

        The time of a single sample is taken off: starting the program and drawing the matrix.
        """
        starts = {case: self.least_seconds(case, 1) for case in dict.fromkeys(cases)}
        samples = {case: self.samples_for(case, start) for case, start in starts.items()}
        runs: dict[Case, list[Run]] = {case: [] for case in starts}
        for turn in range(ROUNDS):
            between()
            for case in runs:
                runs[case].append(self.run(case, samples[case]))
                if turn % 2:
                    starts[case] = min(starts[case], self.run(case, 1).seconds)
        speeds = {}
        for case, start in starts.items():
            busy = min(run.seconds for run in runs[case]) - start
            if busy < start / 2:
                raise RuntimeError("the times vary too much: use an idle machine, or raise --seconds")
            speeds[case] = Speed((samples[case] - 1) / busy, max(runs[case], key=lambda run: run.megabytes))
        return speeds

    def samples_for(self, case: Case, start: float) -> int:
        """Find how many samples make a timed run."""
        samples, wanted = 2000, max(self.seconds, STARTS * start)
        while (busy := self.run(case, samples).seconds - start) < wanted / 2:
            samples = round(samples * wanted / max(busy, wanted / 8))
        if (again := self.run(case, samples).seconds - start) < wanted / 4:  # that run was disturbed
            return self.samples_for(case, start)
        return round(samples * wanted / min(busy, again))

    def available(self, path: str) -> bool:
        try:
            self.run(Case(WORKLOADS["paper-fixed"], path=path), 1)
        except RuntimeError as error:
            if "not available" not in str(error):
                raise
            return False
        return True
