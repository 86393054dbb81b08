"""scripts/reproduce: its options, its failures, and the set-up that it mends."""

import os
import shutil
import signal
import subprocess
import sys
import time

import nbformat
import pytest

from conftest import ROOT, run, write_notebook
from workbench import options, outputs, report

HELLO = 'import "odorcode/pkg/notebook"\n\n%%\nnotebook.Show("hello")'


@pytest.fixture
def reproduce(clone, tmp_path):
    """Runs a notebook of the given cells, with an out/ of its own."""

    def cells(*sources, flags=(), check=True, **variables):
        path = write_notebook(tmp_path / "trial.ipynb", *sources)
        return clone.run("scripts/reproduce", *flags, path, check=check, ODORCODE_OUT=tmp_path, **variables)

    return cells


def test_the_default_is_the_six_figures():
    assert [p.stem for p in options.parse([]).notebooks] == ["fig1", "fig2", "fig3", "fig4", "fig5", "figS1"]


def test_an_unknown_notebook_is_named():
    done = run(ROOT / "scripts/reproduce", "fig9", check=False)
    assert done.returncode == 2 and "no notebook fig9" in done.stderr and "tour" in done.stderr


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("%%\nvar n int = nose", "undefined: nose"),
        ('%%\npanic("no smell")', "no smell"),
        ('import "odorcode/pkg/study"\n%%\nnotebook.Run(study.Request{Quantity: study.Activity, '
         "Alpha: study.Values{-1}})", "Error: alpha"),
    ],
    ids=["compiler", "panic", "parameter"],
)  # fmt: skip
def test_a_failing_cell_is_named(reproduce, tmp_path, source, cause):
    done = reproduce(HELLO, source, HELLO, flags=["--update"], check=False)
    assert done.returncode == 1
    assert "trial.ipynb failed: code cell 2" in done.stderr and cause in done.stderr
    executed = nbformat.read(tmp_path / "notebooks/trial.ipynb", as_version=4)
    assert [cell.execution_count for cell in executed.cells] == [1, 2, None]
    assert not any(cell.outputs for cell in nbformat.read(tmp_path / "trial.ipynb", as_version=4).cells)


def test_update_keeps_outputs_and_no_progress_bar_offline(reproduce, tmp_path):
    slow = """import (
        "context"
        "time"

        "gonum.org/v1/plot"
    )
    %%
    notebook.Show(notebook.Compute("waiting", func(context.Context, func(float64)) (*plot.Plot, error) {
        time.Sleep(1300 * time.Millisecond)
        return plot.New(), nil
    }))""".replace("\n    ", "\n")
    reproduce(HELLO, slow, flags=["--update"], GOPROXY="off")
    cells = nbformat.read(tmp_path / "trial.ipynb", as_version=4).cells
    assert [[list(output.data) for output in cell.outputs] for cell in cells] == [
        [["text/plain"]],
        [["image/png"]],
    ]
    assert not any(cell.metadata for cell in cells)


def test_an_interrupt_leaves_no_cell_running(clone, tmp_path):
    mark = tmp_path / "pid"
    path = write_notebook(
        tmp_path / "endless.ipynb",
        'import (\n"fmt"\n"os"\n"time"\n)\n%%\n'
        f'os.WriteFile("{mark}", fmt.Append(nil, os.Getpid()), 0o666)\ntime.Sleep(10 * time.Minute)',
    )
    environment = clone.environment | {"ODORCODE_OUT": str(tmp_path)}
    with subprocess.Popen([clone.path / "scripts/reproduce", path], env=environment) as process:
        while process.poll() is None and not (mark.exists() and mark.read_text()):
            time.sleep(0.1)
        process.send_signal(signal.SIGTERM)
        assert process.wait(60) == 130
    deadline = time.monotonic() + 60  # a cell left behind sleeps for ten minutes
    while run("ps", "-o", "stat=", "-p", mark.read_text(), check=False).stdout.strip()[:1] not in ("", "Z"):
        assert time.monotonic() < deadline, "the cell still runs"
        time.sleep(0.1)


def test_a_moved_checkout_with_a_broken_set_up_is_mended(clone, reproduce):
    reproduce(HELLO)
    home, moved = clone.path, clone.path.with_name("moved 'here'")
    clone.path = home.rename(moved)
    try:
        # What a set-up leaves when it is killed while it links the kernel.
        (moved / ".workbench/tools/gonb.stamp").unlink()
        (moved / ".workbench/tools/bin/gonb").write_text("half a program")
        assert reproduce(HELLO).stderr == "Building gonb\n"
    finally:
        clone.path = moved.rename(home)


@pytest.mark.parametrize(
    ("python", "go", "message"),
    [
        (None, None, "needs Python 3.11 or later on the PATH (found: none)"),
        ('[ "$1" = --version ] && echo Python 3.9.6', None, "(found: Python 3.9.6)"),
        (f'exec "{sys.executable}" "$@"', None, "needs Go 1.26 or later on the PATH (found: none)"),
        (f'exec "{sys.executable}" "$@"', "echo go version go1.19.8 linux/amd64", "(found: go1.19.8)"),
    ],
    ids=["no Python", "old Python", "no Go", "old Go"],
)
def test_a_missing_or_old_language_gets_one_line(tmp_path, python, go, message):
    os.symlink(shutil.which("dirname"), tmp_path / "dirname")
    for name, script in (("python3", python), ("go", go)):
        if script:
            (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
            (tmp_path / name).chmod(0o755)
    done = run(ROOT / "scripts/lab", check=False, env={"PATH": str(tmp_path)})
    assert done.returncode == 1 and message in done.stderr and done.stderr.count("\n") == 1


def test_formulas_are_typeset_and_code_is_not():
    page = report.prose("$a_n * b_n$ costs `$5 or $6`\n\n$$\\frac{a}{b}$$")
    assert page.count("<math") == 2 and "<mfrac>" in page and "<code>$5 or $6</code>" in page
    assert "<em>" not in page


def test_printed_text_stays_text():
    printed = nbformat.v4.new_output("stream", name="stdout", text="<script>\x1b[7m")
    assert report.result(printed) == '<pre class="text">&lt;script&gt;</pre>'


def test_a_stream_is_joined_wherever_it_was_cut():
    cell = nbformat.v4.new_code_cell()
    cell.outputs = [nbformat.v4.new_output("stream", name="stdout", text=text) for text in ("0.", "14\n")]
    outputs.tidy(nbformat.v4.new_notebook(cells=[cell]))
    assert [output.text for output in cell.outputs] == ["0.14\n"]
