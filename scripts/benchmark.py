"""Times the odorcode command, alone and beside NumPy, Numba and scikit-learn.

It prints the tables of docs/performance.md. It fails if a peer finds another result, or if
a speed or the memory is out of its bounds. Run it on an idle machine.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks import growth, options, speed
from benchmarks.command import WORKLOADS, Bench
from workbench import setup
from workbench.paths import ROOT

PARTS = {
    part.__name__: part
    for part in (speed.speed, speed.detect, options.options, growth.expansion, growth.growth, growth.memory)
}


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument("--only", action="append", choices=PARTS, help="a part to run (default: all)")
    parser.add_argument("--workload", action="append", choices=WORKLOADS, help="for speed and options")
    parser.add_argument("--against", type=Path, metavar="BINARY", help="another build, for speed to time too")
    parser.add_argument("--threads", type=int, default=2, help="cores for each side (default: 2)")
    parser.add_argument("--seconds", type=float, default=0.4, help="of a timed run (default: 0.4)")
    chosen = parser.parse_args()
    if chosen.threads < 1 or not 0.1 <= chosen.seconds <= 600:
        parser.error("--threads must be at least 1, and --seconds from 0.1 to 600")
    if chosen.against and not (chosen.against.is_file() and os.access(chosen.against, os.X_OK)):
        parser.error(f"--against: {chosen.against} is not a program")
    return chosen


def ticks() -> tuple[int, int]:
    """Return the time that a virtual machine's host has taken from it, and all its time."""
    if sys.platform != "linux":
        return 0, 0
    counts = [int(word) for word in Path("/proc/stat").read_text().split()[1:9]]
    return counts[7], sum(counts)


def main() -> None:
    chosen = parse()
    if sys.platform == "linux":  # both sides get the same cores
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[: chosen.threads])
    with tempfile.TemporaryDirectory() as folder:
        command = Path(folder, "odorcode")
        build = [str(setup.find_go()), "build", "-o", str(command), "./cmd/odorcode"]
        subprocess.run(build, cwd=ROOT, env=os.environ | setup.GO_ENVIRONMENT, check=True)
        against = chosen.against and chosen.against.resolve()
        bench = Bench(command, against, chosen.threads, chosen.seconds, chosen.workload or list(WORKLOADS))
        for name in chosen.only or PARTS:
            before = ticks()
            PARTS[name](bench)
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
