"""A wheel and a git install, each used in a clean environment outside the checkout."""

import json
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

pytestmark = pytest.mark.packaging

ROOT = Path(__file__).parents[1]
OFFLINE = ["--no-index", "--find-links", ROOT / "_build" / "wheels"]
PYTHONS = os.environ.get("PROCUREMENT_PYTHONS", sys.executable).split()


def run(*command, cwd=None):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """What git tracks, as it is on disk now."""
    copy = tmp_path_factory.mktemp("repository")
    for name in run("git", "ls-files", cwd=ROOT).splitlines():
        (copy / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, copy / name)
    author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for step in (["init"], ["add", "."], [*author, "commit", "--no-verify", "-m", "Copy"]):
        run("git", *step, cwd=copy)
    return copy


@pytest.fixture(scope="module")
def wheel(repository, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", *OFFLINE, "-w", folder, repository)
    return next(folder.glob("*.whl"))


def test_the_wheel_holds_the_package_and_its_types_and_nothing_else(wheel):
    names = zipfile.ZipFile(wheel).namelist()
    assert {"procurement/py.typed", "procurement/examples/offers.csv"} <= {*names}
    assert all(name.startswith("procurement") for name in names)


@pytest.mark.parametrize("python", PYTHONS)
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_install_runs_an_auction_and_the_quick_study(
    source, python, wheel, repository, tmp_path
):
    run(python, "-m", "venv", tmp_path / "env")
    scripts = tmp_path / "env" / "bin"
    target = wheel if source == "wheel" else f"git+{repository.as_uri()}"
    run(scripts / "pip", "install", "--no-compile", *OFFLINE, target)

    [examples] = (tmp_path / "env").glob("lib/*/site-packages/procurement/examples")
    files = [examples / "offers.csv", "--values", examples / "values.csv"]
    flags = ["--mechanism", "vcg", "--format", "json"]
    printed = run(scripts / "procurement", "run", *files, *flags, cwd=tmp_path)
    assert json.loads(printed)["payments"] == {"Ben": 7, "Cleo": 5}

    run(scripts / "procurement", "experiment", "--preset", "quick", cwd=tmp_path)
    # A proven optimum shows that this environment's PuLP reached its solver.
    assert ",optimum,greedy-margin," in (tmp_path / "runs" / "quick" / "gaps.csv").read_text()
    shutil.rmtree(tmp_path / "env")
