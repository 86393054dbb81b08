"""Runs the odorcode command, and returns its table as a pandas DataFrame.

    import odorcode
    odorcode.run("activity", alpha=[1, 2], cv=10)

All the science is in the command. docs/python.md is the manual.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import IO, SupportsFloat, TypeAlias

import pandas as pd
import pyarrow as pa

__all__ = ["Error", "ResultNote", "ResultWarning", "run"]

_File: TypeAlias = str | os.PathLike[str]
_Scalar: TypeAlias = SupportsFloat | _File
_Value: TypeAlias = _Scalar | Iterable[_Scalar] | Mapping[str, _Scalar] | None

# Flags that end in one of these are given once for each item. All others take a list with commas.
_REPEATED = ("where", "ignore")
_WITHOUT_TABLE = ("verify", "data", "cache", "help", "completion")


class Error(Exception):
    """The command has failed, and the message says why."""


class ResultWarning(UserWarning):
    """Something to know before you trust the result."""


class ResultNote(UserWarning):
    """A remark on what the result means."""


_CATEGORIES = {"warning": ResultWarning, "note": ResultNote}


def run(command: str, /, *files: _File, **flags: _Value) -> pd.DataFrame:
    """Run `odorcode COMMAND FILES --FLAG=VALUE ...`, and return its table.

    A keyword is a flag with `_` for `-`, and `lambda_` is `--lambda`. Its value is a number, a
    text, a path, a list or array of those, or a dict for `--flag KEY=VALUE`. True gives the bare
    flag, and False or None leaves it out. `out="name.arrow"` also saves the result.

    The table's `attrs` hold its `provenance`, and the `description` and `unit` of each column.
    A failure raises Error. Warnings and notes are issued as ResultWarning and ResultNote.
    """
    out = flags.get("out")
    if "format" in flags or (out is not None and not str(_plain(out)).lower().endswith(".arrow")):
        raise ValueError("run takes no format, and out must end in .arrow; for CSV use the table's to_csv")
    if command in _WITHOUT_TABLE or "help" in flags:
        raise ValueError(f"that gives no table, so run it in a shell, or in a cell as !odorcode {command}")
    arguments = [command, "--format=arrow"]
    for name, value in flags.items():
        arguments += _flag("--" + name.rstrip("_").replace("_", "-"), _plain(value))
    if files:
        arguments += ["--", *(os.fspath(file) for file in files)]

    with tempfile.TemporaryFile() as output:
        for text, category in _execute(arguments, output):
            warnings.warn(text, category, stacklevel=2)
        output.seek(0)
        return _frame(output.read() if out is None else Path(str(_plain(out))).read_bytes())


def _plain(value: object) -> object:
    """Turn paths, and the values of NumPy and pandas, into Python's own."""
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if getattr(value, "ndim", 0) > 1:
        raise TypeError("a table or matrix goes in a file: save it, as with to_csv, and give the path")
    return value.tolist() if hasattr(value, "tolist") else value


def _flag(flag: str, value: object) -> list[str]:
    if value is None or isinstance(value, bool):
        return [flag] if value else []
    if isinstance(value, Mapping):
        return [f"{flag}={key}={item}" for key, items in value.items() for item in _texts(items)]
    items = _texts(value)
    return [f"{flag}={item}" for item in (items if flag.endswith(_REPEATED) else [",".join(items)])]


def _texts(value: object) -> list[str]:
    value = _plain(value)
    if isinstance(value, str) or not isinstance(value, Iterable):
        return [str(value)]
    return [str(_plain(item)) for item in value]


def _execute(arguments: list[str], output: IO[bytes]) -> list[tuple[str, type[UserWarning]]]:
    """Run the command and return its warnings. Whatever else it says is passed on as it comes."""
    program = shutil.which("odorcode")
    if program is None:
        raise Error("the odorcode command is not on the PATH; docs/install.md says how to install it")
    remarks, failure = [], ""
    # In a session of its own it gets an interrupt only from us. Two would end it before it has
    # cancelled its Slurm tasks.
    with subprocess.Popen(
        [program, *arguments],
        stdin=subprocess.DEVNULL,
        stdout=output,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        errors="replace",
        start_new_session=True,
    ) as process:
        assert process.stderr
        try:
            for line in process.stderr:
                kind, _, text = line.partition(": ")
                if failure or kind == "odorcode":  # an error is the last thing said, and may have many lines
                    failure += line
                elif kind in _CATEGORIES:
                    remarks.append((text.rstrip(), _CATEGORIES[kind]))
                else:
                    sys.stderr.write(line)
        except BaseException:
            process.terminate()
            sys.stderr.writelines(process.stderr)
            raise
    if process.returncode != 0:
        raise Error(
            failure.removeprefix("odorcode: ").rstrip() or f"odorcode exited with {process.returncode}"
        )
    return remarks


def _frame(data: bytes) -> pd.DataFrame:
    table = pa.ipc.open_file(data).read_all()
    frame: pd.DataFrame = table.to_pandas()
    frame.attrs["provenance"] = json.loads(table.schema.metadata[b"odorcode.provenance"])
    for key in ("description", "unit"):
        frame.attrs[key] = {field.name: field.metadata[key.encode()].decode() for field in table.schema}
    return frame
