"""Times the odorcode command against the peers of peers.py, and prints Markdown tables.

It fails if the two sides find different activities, or a goal is missed. Run it on an idle machine.
"""

import argparse
import csv
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path

from workbench import setup
from workbench.paths import ROOT

REPEATS = 3  # the best counts, as for the peers
ROUNDS = 3  # of those, in which the contestants take turns
STARTS = 3  # a timed run lasts at least so many times its start, which is taken off
NOISE = 1.05  # times that differ by less than this factor count as equal


@dataclass(frozen=True)
class Model:
    receptors: int
    ligands: int
    size: float
    fixed: bool


Case = tuple[Model, int, str]  # with the threads and the code path


@dataclass(frozen=True)
class Workload:
    model: Model
    goal: float  # times the better peer, with AVX-512
    tolerance: float  # of the activity


WORKLOADS = {
    "paper-fixed": Workload(Model(32, 256, 25.6, True), 20, 0.15),  # each side draws its own small matrix
    "paper-ensemble": Workload(Model(32, 256, 25.6, False), 25, 0.02),
    "human": Workload(Model(300, 100_000, 100, True), 5, 0.02),
    "mouse": Workload(Model(1000, 100_000, 100, True), 4, 0.02),
}
SHARE_OF_GOAL = {"avx512": 1, "avx2": 0.5, "neon": 0}  # NEON has no goal


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    activity: float


@dataclass(frozen=True)
class Speed:
    rate: float  # odors per second
    activity: float


@dataclass
class Bench:
    command: Path
    threads: int
    seconds: float  # of one timed run
    workloads: list[str]
    failures: list[str] = field(default_factory=list)

    def run(self, model: Model, samples: int, threads: int = 0, path: str = "") -> Run:
        """Run the command once."""
        flags = (
            f"activity --method simulate --no-cache --format csv --threads {threads or self.threads}"
            f" --samples {samples}"
            f" --receptors {model.receptors} --ligands {model.ligands} --size {model.size}"
        ).split() + ["--fixed-matrix"] * model.fixed
        environment = os.environ | {"ODORCODE_CPU": path}
        with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as log:
            start = time.perf_counter()
            child = subprocess.Popen([self.command, *flags], stdout=output, stderr=log, env=environment)
            _, child.returncode, usage = os.wait4(child.pid, 0)
            seconds = time.perf_counter() - start
            output.seek(0)
            log.seek(0)
            if child.returncode:
                raise RuntimeError(log.read().strip() or f"odorcode {' '.join(flags)} was killed")
            megabytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
            return Run(seconds, megabytes, float(next(csv.DictReader(output))["activity"]))

    def best(self, model: Model, samples: int, threads: int = 0, path: str = "") -> Run:
        return min((self.run(model, samples, threads, path) for _ in range(REPEATS)), key=lambda r: r.seconds)

    def speeds(self, *cases: Case, between: Callable[[], None] = lambda: None) -> list[Speed]:
        """Time the cases, which take turns in several rounds so that all meet the same disturbances.

        The time of a single sample is taken off: starting the program and drawing the matrix.
        """
        samples = [self.samples_for(*case) for case in cases]
        idle: list[list[Run]] = [[] for _ in cases]
        timed: list[list[Run]] = [[] for _ in cases]
        for _ in range(ROUNDS):
            between()
            for i, (model, threads, path) in enumerate(cases):
                timed[i].append(self.best(model, samples[i], threads, path))
                idle[i].append(self.run(model, 1, threads, path))
        speeds = []
        for n, starts, runs in zip(samples, idle, timed, strict=True):
            start, total = (min(run.seconds for run in these) for these in (starts, runs))
            if total < 2 * start:
                raise RuntimeError("the times vary too much: use an idle machine, or raise --seconds")
            speeds.append(Speed((n - 1) / (total - start), runs[0].activity))
        return speeds

    def samples_for(self, model: Model, threads: int, path: str) -> int:
        """Find how many samples make a timed run."""
        start = self.best(model, 1, threads, path).seconds
        samples, wanted = 4000, max(self.seconds, STARTS * start)
        while any(
            (busy := self.run(model, samples, threads, path).seconds - start) < wanted / 3 for _ in range(2)
        ):
            samples *= 3
        return round(samples * wanted / busy)

    def available(self, path: str) -> bool:
        try:
            self.run(WORKLOADS["paper-fixed"].model, 1, path=path)
        except RuntimeError as error:
            if "not available" not in str(error):
                raise
            return False
        return True

    def verdict(self, what: str, goal: str, met: bool) -> str:
        if not met:
            self.failures.append(f"{what}: the goal is {goal}")
        return goal if met else f"{goal}, MISSED"

    def compare(self, name: str, case: Case, ours: Speed, rivals: dict[str, Speed]) -> None:
        """Print a row for a code path against the best of some peers."""
        _, threads, path = case
        for peer, theirs in rivals.items():
            if not abs(ours.activity / theirs.activity - 1) <= WORKLOADS[name].tolerance:
                self.failures.append(
                    f"{name}: activity is {ours.activity} on {path}, {theirs.activity} in {peer}"
                )
        peer, theirs = max(rivals.items(), key=lambda item: item[1].rate)
        ratio, wanted = ours.rate / theirs.rate, "none"
        if goal := 1 if path == "portable" else SHARE_OF_GOAL[path] * WORKLOADS[name].goal:
            wanted = self.verdict(f"{name} on {path}", f"{goal:g}×", ratio >= goal)
        rates = si(ours.rate), f"{peer} {si(theirs.rate)}", f"{ratio:.1f}×"
        row(name, path, threads, *rates, wanted, f"{ours.activity:.4f}, {theirs.activity:.4f}")

    def race(self, name: str, threads: int, paths: list[str], rivals: list[str]) -> None:
        """Time some code paths against some peers, which run in every round too."""
        cases = [(WORKLOADS[name].model, threads, path) for path in paths]
        rounds: list[dict[str, Speed]] = []
        speeds = self.speeds(*cases, between=lambda: rounds.append(peers(name, threads)))
        best = {peer: max((r[peer] for r in rounds), key=lambda s: s.rate) for peer in rivals}
        for case, ours in zip(cases, speeds, strict=True):
            self.compare(name, case, ours, best)

    def speed(self) -> None:
        paths = [path for path in SHARE_OF_GOAL if self.available(path)]
        table("workload", "code path", "threads", "odors/s", "peer, odors/s", "ratio", "goal", "activities")
        for name in self.workloads:
            self.race(name, self.threads, paths, ["NumPy", "Numba"])
            self.race(name, 1, ["portable"], ["Numba"])

    def scaling(self) -> None:
        table("workload", "1 thread, odors/s", "2 threads, odors/s", "ratio", "goal")
        for name in self.workloads:
            one, two = self.speeds(*((WORKLOADS[name].model, threads, "") for threads in (1, 2)))
            ratio, judged = two.rate / one.rate, name.startswith("paper") and self.threads > 1
            wanted = self.verdict(f"{name} on two threads", "1.8×", ratio >= 1.8) if judged else "none"
            row(name, si(one.rate), si(two.rate), f"{ratio:.2f}×", wanted)

    def growth(self) -> None:
        table("model", "ten times the", "time", "goal")
        for name, base in {
            "ensemble, N_R = 32, N_L = 1e4, s = 25.6": Model(32, 10_000, 25.6, False),
            "fixed, N_R = 32, N_L = 256, s = 25.6": Model(32, 256, 25.6, True),
            "fixed, N_R = 100, N_L = 1e5, s = 100": Model(100, 100_000, 100, True),
        }.items():
            larger = {"odor size": replace(base, size=10 * base.size)}
            larger["receptors"] = replace(base, receptors=10 * base.receptors)
            if not base.fixed:
                larger["ligands"] = replace(base, ligands=10 * base.ligands)
            before, *after = self.speeds(*((model, 0, "") for model in [base, *larger.values()]))
            samples = round(before.rate * self.seconds / 4)
            ratios = {"samples": self.best(base, 10 * samples).seconds / self.best(base, samples).seconds}
            ratios |= {what: before.rate / speed.rate for what, speed in zip(larger, after, strict=True)}
            for what, ratio in ratios.items():
                goal, met = (
                    ("no longer", ratio <= NOISE) if what == "ligands" else ("11× at most", ratio <= 11)
                )
                row(name, what, f"{ratio:.2f}×", self.verdict(f"{name}, more {what}", goal, met))

    def memory(self) -> None:
        table("model", "samples", "peak, MB", "goal")
        mouse, human = WORKLOADS["mouse"].model, WORKLOADS["human"].model
        for name, model, samples in [
            ("mouse, ensemble", replace(mouse, fixed=False), 10_000),
            ("human, fixed", human, 100_000),
            ("mouse, fixed", mouse, 100_000),
        ]:
            limit = 100 + model.fixed * 1.25 * 4 * model.ligands * model.receptors / 1e6
            for n in (samples, 10 * samples):
                peak = self.run(model, n).megabytes
                row(name, si(n), f"{peak:.0f}", self.verdict(name, f"under {limit:.0f} MB", peak < limit))


def peers(workload: str, threads: int) -> dict[str, Speed]:
    """Run peers.py, with OpenBLAS free to choose its best kernels."""
    environment = {k: v for k, v in os.environ.items() if k not in ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE")}
    command = [sys.executable, str(ROOT / "scripts/peers.py"), workload, str(threads)]
    lines = subprocess.check_output(command, env=environment, text=True).splitlines()
    names = {"numpy_batches": "NumPy", "numba_loop": "Numba"}
    return {names[peer]: Speed(float(rate), float(a)) for _, peer, _, rate, a in csv.reader(lines)}


def ticks() -> tuple[int, int]:
    """Return the time that a virtual machine's host has taken from it, and all its time."""
    if sys.platform != "linux":
        return 0, 0
    counts = [int(word) for word in Path("/proc/stat").read_text().split()[1:9]]
    return counts[7], sum(counts)


def si(x: float) -> str:
    return f"{x / 1e6:.3g} M" if x >= 999_500 else f"{x / 1e3:.3g} k"


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def table(*headings: str) -> None:
    print()
    row(*headings)
    print("|---" * len(headings) + "|")


def main() -> None:
    sections = {s.__name__: s for s in (Bench.speed, Bench.scaling, Bench.growth, Bench.memory)}
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument("--only", action="append", choices=sections, help="a table to make (default: all)")
    parser.add_argument("--workload", action="append", choices=WORKLOADS, help="for speed and scaling")
    parser.add_argument("--threads", type=int, default=2, help="cores for each side (default: 2)")
    parser.add_argument("--seconds", type=float, default=1.0, help="of a timed run (default: 1)")
    options = parser.parse_args()
    if options.threads < 1 or not 0.1 <= options.seconds <= 600:
        parser.error("--threads must be at least 1, and --seconds from 0.1 to 600")
    if sys.platform == "linux":  # both sides get the same cores
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[: options.threads])
    with tempfile.TemporaryDirectory() as folder:
        command = Path(folder, "odorcode")
        build = [str(setup.find_go()), "build", "-o", str(command), "./cmd/odorcode"]
        subprocess.run(build, cwd=ROOT, env=os.environ | setup.GO_ENVIRONMENT, check=True)
        bench = Bench(command, options.threads, options.seconds, options.workload or list(WORKLOADS))
        for name in options.only or sections:
            before = ticks()
            sections[name](bench)
            stolen, passed = (now - then for now, then in zip(ticks(), before, strict=True))
            if stolen > 0.02 * passed:
                print(f"\nUnreliable: the host took {stolen / passed:.0%} of this virtual machine's time.")
    if bench.failures:
        sys.exit("\n" + "\n".join(bench.failures))


if __name__ == "__main__":
    try:
        main()
    except (RuntimeError, setup.SetupError, subprocess.CalledProcessError) as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit(130)
