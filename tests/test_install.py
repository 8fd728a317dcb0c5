"""Installed outside the checkout, Lotwise has all that it needs."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from support.cases import ROOT, TEMPLATE_NAMES

PIP = [sys.executable, "-m", "pip", "--quiet"]
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]  # the dependencies are this environment's


def from_wheel(folder):
    subprocess.run([*PIP, "wheel", *OFFLINE, "--wheel-dir", folder, ROOT], check=True)
    return next(folder.glob("*.whl"))


def from_git(folder):
    if not shutil.which("git") or not (ROOT / ".git").exists():
        pytest.skip("this is not a git checkout")
    return f"git+{ROOT.as_uri()}"


@pytest.mark.parametrize("source", [from_wheel, from_git])
def test_an_installed_copy_solves_a_template_and_builds_the_addin(source, tmp_path):
    site = tmp_path / "site"
    subprocess.run([*PIP, "install", *OFFLINE, "--target", site, source(tmp_path)], check=True)

    def python(*arguments):
        environment = os.environ | {"PYTHONPATH": str(site)}
        return subprocess.check_output([sys.executable, *arguments], cwd=tmp_path, env=environment, text=True)

    where = "import lotwise, lotwise_excel.resources as r; print(lotwise.__file__, r.vba_folder(), sep='\\n')"
    assert all(path.startswith(str(site)) for path in python("-c", where).splitlines())
    assert sorted(path.stem for path in (site / "lotwise_excel/templates").iterdir()) == [
        *TEMPLATE_NAMES,
        "starter",
    ]
    assert (site / "lotwise_excel/docs/guide.md").exists()
    python("-m", "lotwise_excel", "new", "plan.xlsx", "--template", "contracts_and_shortage")
    python("-m", "lotwise_excel", "solve", "plan.xlsx", "--gap", "0.02", "--json", "plan.json")
    assert json.loads((tmp_path / "plan.json").read_text())["net_cost"] == pytest.approx(-635.66, rel=0.03)
    python("-m", "lotwise_excel", "example-extracts", "examples")
    assert (tmp_path / "examples/prices.csv").exists()
    assert "Lotwise.xlam" in python("-m", "lotwise_excel", "addin", "build")
