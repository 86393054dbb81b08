"""How time and memory grow with the size of a model."""

from dataclasses import replace

from benchmarks.command import WORKLOADS, Bench, Case, Model
from benchmarks.markdown import duration, row, si, table

MOST_TIME = 11  # for ten times the work
NOISE = 1.05  # times that differ by less than this factor count as equal
MOST_BEYOND_MATRIX = 300  # megabytes, for an expansion


def expansion(bench: Bench) -> None:
    table("cells", "claws", "time for an odor", "for each claw of each cell", "peak beyond the matrix")
    mouse = WORKLOADS["mouse"]
    cases = {
        (cells, claws): Case(
            mouse, f"activity --cells {cells} --claws {claws} --rule primacy --winners {cells // 20}"
        )
        for cells, claws in [(100_000, 6), (100_000, 24), (400_000, 6)]
    }
    speeds = bench.speeds(*cases.values())
    for (cells, claws), case in cases.items():
        seconds, beyond = 1 / speeds[case].rate, speeds[case].run.megabytes - mouse.matrix_megabytes()
        row(f"{cells:,}", claws, duration(seconds), duration(seconds / cells / claws), f"{beyond:.0f} MB")
        bench.expect(beyond < MOST_BEYOND_MATRIX, f"{cells} cells take {beyond:.0f} MB beyond the matrix")


def growth(bench: Bench) -> None:
    table("model", "10× the samples", "10× the odor size", "10× the receptors", "10× the ligands")
    for name, base in {
        "ensemble, N_R = 32, N_L = 1e4, s = 25.6": Model(32, 10_000, 25.6, False),
        "fixed, N_R = 32, N_L = 256, s = 25.6": Model(32, 256, 25.6, True),
        "fixed, N_R = 100, N_L = 1e5, s = 100": Model(100, 100_000, 100, True),
    }.items():
        case = Case(base)
        larger = {
            "odor size": Case(replace(base, size=10 * base.size)),
            "receptors": Case(replace(base, receptors=10 * base.receptors)),
        }
        if not base.fixed:
            larger["ligands"] = Case(replace(base, ligands=10 * base.ligands))
        speeds = bench.speeds(case, *larger.values())
        samples = round(speeds[case].rate * bench.seconds / 4)
        ratios = {"samples": bench.least_seconds(case, 10 * samples) / bench.least_seconds(case, samples)}
        ratios |= {what: speeds[case].rate / speeds[other].rate for what, other in larger.items()}
        row(name, *(f"{ratio:.2f}×" for ratio in ratios.values()), *[""] * base.fixed)
        for what, ratio in ratios.items():
            most = NOISE if what == "ligands" else MOST_TIME
            bench.expect(ratio <= most, f"{name}: ten times the {what} take over {most} times as long")


def memory(bench: Bench) -> None:
    table("model", "samples", "peak", "with 10× the samples")
    mouse, human = WORKLOADS["mouse"], WORKLOADS["human"]
    for name, model, samples in [
        ("mouse, ensemble", replace(mouse, fixed=False), 10_000),
        ("human, fixed", human, 100_000),
        ("mouse, fixed", mouse, 100_000),
    ]:
        peaks = [bench.run(Case(model), n).megabytes for n in (samples, 10 * samples)]
        row(name, si(samples), *(f"{peak:.0f} MB" for peak in peaks))
        most = 100 + 1.25 * model.matrix_megabytes()
        bench.expect(max(peaks) < most, f"{name}: takes over {most:.0f} MB")
