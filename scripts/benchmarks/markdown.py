"""Prints tables a row at a time."""


def table(*headings: str) -> None:
    print()
    row(*headings)
    print("|---" * len(headings) + "|")


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def si(x: float) -> str:
    return f"{x / 1e6:.3g} M" if x >= 999_500 else f"{x / 1e3:.3g} k"


def duration(seconds: float) -> str:
    unit, size = next(
        u for u in [("s", 1), ("ms", 1e-3), ("µs", 1e-6), ("ns", 0)] if seconds >= 0.9995 * u[1]
    )
    return f"{seconds / (size or 1e-9):.3g} {unit}"
