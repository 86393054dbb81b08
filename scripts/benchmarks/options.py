"""What a rule, a stage, a world or another quantity costs, beside the paper's activity on the same matrix."""

from benchmarks.command import WORKLOADS, Bench, Case
from benchmarks.markdown import row, table

REQUESTS = {
    "paper-fixed": [
        "activity --rule primacy",
        "activity --rule fixed",
        "activity --rule divisive --sigma 10",
        "activity --saturation 0.1",
        "activity --noise 0.2",
        "activity --additive-noise 1",
        "activity --normalize subtractive",
        "activity --normalize divisive",
        "activity --concentrations exponential",
        "activity --world zipf",
        "activity --world fixed-size --size 26",
        "activity --world blends",
        "excitations",
        "overlap --size 25 --shared 12",
        "target --background 25",
    ],
    "mouse": ["activity --rule primacy", "activity --world zipf", "overlap --shared 50"],
}


def options(bench: Bench) -> None:
    table("workload", "request", "time, over that of plain `activity`")
    for name in bench.workloads:
        if name in REQUESTS:
            plain, *cases = (Case(WORKLOADS[name], request) for request in ["activity", *REQUESTS[name]])
            speeds = bench.speeds(plain, *cases)
            for case in cases:
                ratio = speeds[plain].rate / speeds[case].rate
                row(name, f"`{case.request.removeprefix('activity ')}`", f"{ratio:.2f}×")
