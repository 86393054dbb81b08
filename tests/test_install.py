"""The four ways in of docs/install.md."""

import csv
import hashlib
import json
import re
import sys
import tarfile

import nbformat
import pytest
import yaml

from conftest import ROOT, run, write_notebook
from workbench import outputs


def exact_default_activity():
    """⟨a⟩ at the paper's defaults, by the independent implementation."""
    wanted = {"receptors": 32, "ligands": 256, "size": 25.6, "cv": 1, "lambda": 1, "alpha": 1.4}
    with open(ROOT / "testdata/reference/activity.csv") as file:
        rows = [row for row in csv.DictReader(file) if all(float(row[k]) == v for k, v in wanted.items())]
    return pytest.approx(float(rows[0]["exact"]), rel=1e-5)


def documented(language):
    """The code blocks of the section on Go modules."""
    section = (ROOT / "docs/install.md").read_text().split("## In your own Go module")[1].split("\n## ")[0]
    return re.findall(f"```{language}\n(.*?)```", section, re.DOTALL)


def test_a_clone_reproduces_the_paper_and_stays_clean(clone, reproduced):
    assert reproduced.returncode == 0, reproduced.stderr
    assert (clone.path / "out/index.html").exists()
    assert clone.run("git", "status", "--porcelain").stdout == ""
    assert not [path for path in clone.home.rglob("*") if re.search("jupyter|ipython", path.name.lower())]


def test_the_command_works_from_an_archive_alone(tmp_path, clone):
    system, processor = run("go", "env", "GOOS", "GOARCH").stdout.split()
    clone.run("scripts/package", f"{system}/{processor}", ODORCODE_DIST=tmp_path / "dist")
    (archive,) = (tmp_path / "dist").glob(f"odorcode-*-{system}-{processor}.tar.gz")
    digest = hashlib.sha256(archive.read_bytes()).hexdigest()
    assert (tmp_path / "dist/SHA256SUMS").read_text().split() == [digest, archive.name]
    with tarfile.open(archive) as contents:
        folder = tmp_path / contents.getnames()[0]
    run("tar", "-xzf", archive, cwd=tmp_path)
    assert "gonum" in (folder / "THIRD-PARTY.txt").read_text() and (folder / "docs/cli.md").exists()
    assert str(clone.path).encode() not in (folder / "odorcode").read_bytes()

    bare = {"cwd": folder, "env": {"HOME": str(tmp_path)}}  # no Go, no Python, no checkout
    (row,) = csv.DictReader(run("./odorcode", "activity", "--format", "csv", **bare).stdout.splitlines())
    assert float(row["activity"]) == exact_default_activity()
    run("./odorcode", "activity", "--method", "simulate", "--out", "result.arrow", **bare)
    run("./odorcode", "verify", "result.arrow", **bare)


def test_the_kernel_joins_and_leaves_the_users_own_jupyter(clone, tmp_path):
    def jupyter(module, *arguments):  # this one knows nothing of the clone
        return run(
            sys.executable, "-m", module, *arguments, env=environment, cwd=tmp_path, timeout=600
        ).stdout

    def kernels():
        return json.loads(jupyter("jupyter_client.kernelspecapp", "list", "--json"))["kernelspecs"]

    environment = clone.environment | {"HOME": str(tmp_path)}
    clone.run("scripts/kernel", "install", HOME=tmp_path)
    assert "odorcode" in kernels()

    # No browser answers here, and nothing tells the kernel so: the sliders must give up by themselves.
    write_notebook(
        tmp_path / "mine.ipynb",
        'import (\n"odorcode/pkg/notebook"\n"odorcode/pkg/study"\n)\n%%\nalpha := 1.4\n'
        "notebook.Explore(func() any {\n"
        "t := notebook.Run(study.Request{Quantity: study.Activity, Alpha: study.Values{alpha}})\n"
        'return notebook.Must(t.Numbers("activity"))[0]\n'
        '}, notebook.Slider("α", &alpha, []float64{1.4, 2}))',
    )
    jupyter("nbconvert", "--to", "notebook", "--execute", "--inplace", "mine.ipynb")
    (cell,) = outputs.code_cells(nbformat.read(tmp_path / "mine.ipynb", as_version=4))
    shown = [output.data["text/plain"] for output in cell.outputs if "text/plain" in output.get("data", {})]
    assert float(shown[-1]) == exact_default_activity()

    clone.run("scripts/kernel", "remove", HOME=tmp_path)
    assert "odorcode" not in kernels()


def test_a_module_elsewhere_imports_the_packages(clone, tmp_path):
    (tmp_path / "main.go").write_text(documented("go")[0])
    steps = documented("sh")[0].replace("/path/to/odorcode", str(clone.path))
    done = run("sh", "-ec", steps, cwd=tmp_path, env=clone.environment)
    (row,) = csv.DictReader(done.stdout.splitlines())
    assert float(row["activity"]) == exact_default_activity()


def test_every_public_package_has_a_runnable_example():
    for package in (ROOT / "pkg").iterdir():
        tests = "".join(path.read_text() for path in package.glob("*_test.go"))
        assert re.search(r"^func Example.*?// Output:", tests, re.MULTILINE | re.DOTALL), package.name
        assert (package / "doc.go").exists()


def test_conda_gets_the_same_pinned_list():
    assert {"pip": ["-r requirements.txt"]} in yaml.safe_load((ROOT / "environment.yml").read_text())[
        "dependencies"
    ]
    pins = [line for line in (ROOT / "requirements.txt").read_text().splitlines() if not line.startswith("#")]
    assert all(re.match(r"[\w.-]+==\d", pin) for pin in pins) and any("jupyterlab==" in pin for pin in pins)
