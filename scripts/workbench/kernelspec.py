"""The file that tells Jupyter how to start our kernel."""

import json
import os
import shutil
import sys
from pathlib import Path

from .paths import ROOT, TOOLS, replace

NAME = "odorcode"
DISPLAY_NAME = "Go (odorcode)"


def write(folder: Path, go: Path) -> None:
    start = ROOT / "scripts/workbench/kernel/start"
    spec = {
        "argv": [str(start), str(TOOLS), str(go), "{connection_file}"],
        "display_name": DISPLAY_NAME,
        "language": "go",
        "interrupt_mode": "message",
    }
    replace(folder / "kernel.json", json.dumps(spec, indent=1))


def remove(folder: Path) -> bool:
    """Remove a kernel, and report whether there was one."""
    if not (folder / "kernel.json").exists():
        return False
    shutil.rmtree(folder)
    return True


def user_folder() -> Path:
    """Where every Jupyter of this user looks for the kernel."""
    if data := os.environ.get("JUPYTER_DATA_DIR"):
        jupyter = Path(data)
    elif sys.platform == "darwin":
        jupyter = Path.home() / "Library/Jupyter"
    else:
        jupyter = Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share") / "jupyter"
    return jupyter / "kernels" / NAME
