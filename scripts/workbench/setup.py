"""Installs what is missing, inside the checkout.

Each step writes a stamp of its inputs when it has finished. So a step that was interrupted, or whose
pins have changed, runs again. The Python environment is only ever used as `python -m`, which works
wherever the folder has been moved.
"""

import fcntl
import hashlib
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from . import kernelspec
from .paths import ROOT, STATE, TOOLS, replace

VENV = TOOLS / "python"
PYTHON = VENV / "bin/python"
GO_ENVIRONMENT = {"CGO_ENABLED": os.environ.get("CGO_ENABLED", "0"), "GOWORK": "off"}

# The groups of Python packages: what to call each, and its pinned list.
PINS = {
    "notebooks": ("JupyterLab", ROOT / "requirements.txt"),
    "lab": ("the Python kernel's libraries", ROOT / "python/requirements.txt"),
    "tests": ("the test tools", ROOT / "tests/requirements.txt"),
    "peers": ("the peers of the benchmark", ROOT / "scripts/peers-requirements.txt"),
}


class SetupError(Exception):
    """Something that the user has to put right, in words that say how."""


def prepare(*groups: str) -> Path:
    """Bring the kernel and some groups of PINS up to date, and return the go command for the kernel."""
    go = find_go()
    for folder in (ROOT, TOOLS):
        if re.search("[,:]", str(folder)):  # the separators of GoNB's -go_work and of PATH
            raise SetupError(f"odorcode cannot run from a path with a comma or a colon: move {folder}")
    with locked(), ThreadPoolExecutor() as pool:
        installing = pool.submit(provide, VENV, *groups) if groups else None
        build_tools(go)
        if installing:
            installing.result()
    kernelspec.write(STATE / "data/kernels" / kernelspec.NAME, go)
    precompile(go)
    return go


def jupyter_environment() -> dict[str, str]:
    """Variables that keep Jupyter away from the user's own settings."""
    folders = {
        "JUPYTER_CONFIG_DIR": "config",
        "JUPYTER_CONFIG_PATH": "config",
        "JUPYTER_DATA_DIR": "data",
        "JUPYTER_PATH": "data",
        "JUPYTER_RUNTIME_DIR": "runtime",
        "JUPYTERLAB_SETTINGS_DIR": "settings",
        "JUPYTERLAB_WORKSPACES_DIR": "workspaces",
        "IPYTHONDIR": "ipython",
        "MPLCONFIGDIR": "matplotlib",
    }
    environment = {name: str(STATE / folder) for name, folder in folders.items()}
    return environment | {"JUPYTERLAB_DIR": str(VENV / "share/jupyter/lab")}


def find_go() -> Path:
    needed = re.findall(r"^go (\d+)\.(\d+)", (ROOT / "go.mod").read_text(), re.MULTILINE)[0]
    found = "none"
    if shutil.which("go"):
        # In the checkout, a Go that may switch toolchains answers for the one that go.mod asks for.
        found = ask("go", "version") or ask("go", "version", GOTOOLCHAIN="local") or "one that does not run"
        if version := re.search(r"go(\d+)\.(\d+)[\w.]*", found):
            if tuple(map(int, version.groups())) >= tuple(map(int, needed)):
                return Path(ask("go", "env", "GOROOT")) / "bin/go"
            found = version[0]
    raise SetupError(
        f"odorcode needs Go {'.'.join(needed)} or later on the PATH (found: {found}); "
        "get it from https://go.dev/dl/"
    )


def prepare_peers() -> Path:
    """Install the baselines of scripts/bench, which have no use for Jupyter, and return their Python."""
    with locked():
        provide(TOOLS / "peers", "peers")
    return TOOLS / "peers/bin/python"


def provide(venv: Path, *groups: str) -> None:
    """Install groups of packages, and keep those that the user has added."""
    # The answer is empty once the Python underneath has been removed or replaced by another version.
    if not ask(venv / "bin/python", "-I", "-c", "import pip; print('yes')"):
        shutil.rmtree(venv, ignore_errors=True)
        if not ask(sys.executable, "-c", "import ensurepip; print('yes')"):
            raise SetupError("Python lacks its venv module; on Debian or Ubuntu, install python3-venv")
        run(sys.executable, "-m", "venv", venv)
    for group in groups:
        what, pins = PINS[group]
        step(f"Installing {what}", venv / f"{group}.stamp", pins.read_text(), True, partial(pip, venv, pins))


def pip(venv: Path, pins: Path) -> None:
    flags = ["--disable-pip-version-check", "--quiet", "--no-compile", "--no-deps"]
    unfinished = venv / "unfinished"
    if unfinished.exists():
        flags.append("--ignore-installed")  # a package may be there in part
    unfinished.touch()
    run(venv / "bin/python", "-I", "-m", "pip", "install", *flags, "--requirement", pins)
    unfinished.unlink()


def build_tools(go: Path) -> None:
    kernel = ROOT / "tools/kernel"
    gonb = "github.com/janpfeifer/gonb"
    # gopls stands apart, so that a headless kernel does not start it.
    for program, module, package in (
        ("bin/gonb", ROOT, gonb),
        ("bin/goimports", kernel, "golang.org/x/tools/cmd/goimports"),
        ("completion/gopls", kernel, "golang.org/x/tools/gopls"),
    ):
        # gopls understands only the Go that built it and older ones.
        language = re.findall(r"go\d+\.\d+", ask(go, "version"))[0]
        pins = re.findall(rf"(?:{gonb}|golang.org/x/tools/gopls) v\S+", (module / "go.mod").read_text())
        build(go, module, package, TOOLS / program, " ".join([language, *pins]))


def build(go: Path, module: Path, package: str, program: Path, version: str) -> None:
    def link() -> None:
        program.unlink(missing_ok=True)
        run(go, "build", "-C", module, "-buildvcs=false", "-ldflags=-s -w", "-o", program, package)

    step(f"Building {program.name}", TOOLS / f"{program.name}.stamp", version, program.exists(), link)


def precompile(go: Path) -> None:
    """Compile our packages once, or the first cell of every notebook would do it at the same time."""
    try:
        stamp = STATE / "compiled.stamp"
        if not stamp.exists():
            say("Compiling the packages")
        run(go, "build", "-buildvcs=false", "./pkg/...")
        stamp.touch()
    except SetupError as error:
        say(f"Warning: {error}")  # one may well open JupyterLab to mend it


def build_command(go: Path) -> Path:
    """Build the odorcode command from the checkout as it is now, and return its folder."""
    program = STATE / "bin/odorcode"
    if not program.exists():
        say("Building the odorcode command")
    try:
        run(go, "build", "-buildvcs=false", "-ldflags=-s -w", "-o", program, "./cmd/odorcode")
    except SetupError as error:
        program.unlink(missing_ok=True)  # an older one would pass for the checkout's
        say(f"Warning: {error}")
    return program.parent


def step(doing: str, stamp: Path, inputs: str, present: bool, action: Callable[[], None]) -> None:
    digest = hashlib.sha256(inputs.encode()).hexdigest()
    if present and stamp.exists() and stamp.read_text() == digest:
        return
    say(doing)
    stamp.unlink(missing_ok=True)
    action()
    replace(stamp, digest)


@contextmanager
def locked() -> Iterator[None]:
    TOOLS.mkdir(parents=True, exist_ok=True)
    with open(TOOLS / "lock", "w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            say("Waiting for another set-up to finish")
            fcntl.flock(lock, fcntl.LOCK_EX)
        except OSError:
            pass  # some cluster file systems have no locks
        yield


def say(text: str) -> None:
    sys.stderr.write(f"{text}\n")


def execute(command: tuple[str | Path, ...], **environment: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        command,
        cwd=ROOT,
        env=os.environ | GO_ENVIRONMENT | environment,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        errors="replace",
    )


def run(*command: str | Path) -> None:
    done = execute(command)
    if done.returncode != 0:
        last = "\n".join((done.stdout + done.stderr).splitlines()[-20:])
        raise SetupError(f"This command failed: {' '.join(map(str, command))}\n{last}")


def ask(*command: str | Path, **environment: str) -> str:
    """What a command prints, or nothing if it fails."""
    try:
        done = execute(command, **environment)
    except OSError:
        return ""
    return done.stdout.strip() if done.returncode == 0 else ""
