"""The workloads beside their peers, on one thread and on two, and beside another build."""

import math

from benchmarks.command import ROUNDS, WORKLOADS, Bench, Case, Speed
from benchmarks.markdown import duration, row, si, table
from peers import TEST_TRIALS, Peers

# The least ratio to the better peer, with AVX-512, and the share of it for each code path.
FLOORS = {"paper-fixed": 20, "paper-ensemble": 25, "human": 5, "mouse": 4, "fly": 4}
SHARES = {"avx512": 1, "avx2": 0.5, "neon": 0}
LEAST_SCALING = 1.8  # on two threads, where memory does not limit it


def speed(bench: Bench) -> None:
    """Make three tables from one race for each workload."""
    paths = [path for path in SHARES if bench.available(path)]
    table("workload", "code path", "threads", "odors/s", "NumPy", "Numba", "ratio", "activities")
    races = {name: race(bench, name, paths) for name in bench.workloads}

    if bench.threads > 1:
        table("workload", "speed on 2 threads, over that on 1")
        for name, speeds in races.items():
            one, two = (
                speeds[Case(WORKLOADS[name], threads=n, path=paths[0] if paths else "")] for n in (1, 2)
            )
            ratio = two.rate / one.rate
            row(name, f"{ratio:.2f}×")
            fast = ratio >= LEAST_SCALING or not name.startswith("paper")
            bench.expect(fast, f"{name}: two threads are less than {LEAST_SCALING} times as fast as one")

    if bench.against:
        table("workload", "speed, over that of the other build")
        for name, speeds in races.items():
            for case, theirs in speeds.items():
                if case.program:
                    ours = speeds[Case(case.model, threads=case.threads, path=case.path)]
                    row(name, f"{ours.rate / theirs.rate:.2f}×")


def race(bench: Bench, name: str, paths: list[str]) -> dict[Case, Speed]:
    """Time all contestants of a workload in turn, and print the rows that compare with peers."""
    model, best = WORKLOADS[name], paths[0] if paths else ""
    rows = [Case(model, threads=bench.threads, path=path) for path in paths]
    rows.append(Case(model, threads=1, path="portable"))
    others = [Case(model, threads=n, path=best) for n in {1, min(2, bench.threads), bench.threads}]
    if bench.against and not model.circuit:  # which an older build may lack
        others.append(Case(model, threads=bench.threads, path=best, program=bench.against))
    entries = {("NumPy", bench.threads), ("Numba", bench.threads), ("Numba", 1)}
    with Peers(name) as peers:
        speeds = bench.speeds(*rows, *others, between=lambda: peers.run(sorted(entries)))

    for case in rows:
        ours, activity = speeds[case], float(speeds[case].run.result["activity"])
        names = ["Numba"] if case.path == "portable" else ["NumPy", "Numba"]
        rivals = {peer: peers.best[peer, case.threads] for peer in names}
        for peer, theirs in rivals.items():
            tolerance = 0.15 if name == "paper-fixed" else 0.02  # each side draws its own small matrix
            agree = abs(activity / theirs.result - 1) <= tolerance
            bench.expect(agree, f"{name}: activity is {activity} on {case.path}, {theirs.result} in {peer}")
        better = max(rivals.values(), key=lambda theirs: theirs.rate)
        floor = 1 if case.path == "portable" else SHARES[case.path] * FLOORS[name]
        if not (model.circuit and case.path == "portable"):  # there the peer has the vector code of BLAS
            fast = ours.rate >= floor * better.rate
            bench.expect(fast, f"{name} on {case.path}: less than {floor:g} times as fast as its peer")
        rates = [si(rivals[peer].rate) if peer in rivals else "" for peer in ("NumPy", "Numba")]
        ratio, activities = f"{ours.rate / better.rate:.1f}×", f"{activity:.4f}, {better.result:.4f}"
        row(name, case.path, case.threads, si(ours.rate), *rates, ratio, activities)
    return speeds


def detect(bench: Bench) -> None:
    table("circuit of `detect`", "odorcode", "NumPy and scikit-learn", "ratio", "accuracies")
    for name in ("paper-fixed", "fly"):
        seconds, entry = math.inf, ("scikit-learn", bench.threads)
        with Peers(name) as peers:
            for _ in range(ROUNDS):
                peers.run([entry])
                run = bench.run(Case(WORKLOADS[name], "detect"), TEST_TRIALS)
                seconds = min(seconds, run.seconds)
        theirs, accuracy = peers.best[entry], float(run.result["accuracy"])
        agree = abs(accuracy - theirs.result) <= 0.02
        bench.expect(agree, f"{name}: accuracy is {accuracy}, but {theirs.result} in scikit-learn")
        times = duration(seconds), duration(theirs.seconds), f"{theirs.seconds / seconds:.1f}×"
        row(name, *times, f"{accuracy:.3f}, {theirs.result:.3f}")
