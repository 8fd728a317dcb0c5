"""The docs say what the code does."""

import re
import runpy
import tomllib

from support.cases import ROOT, best, small

DOCS = ROOT / "docs"


def test_the_parameter_reference_is_current():
    assert (DOCS / "parameters.md").read_text("utf-8") == runpy.run_path(DOCS / "build_parameters.py")[
        "reference"
    ]()


def test_the_library_example_runs_and_its_columns_are_listed():
    page, example = (DOCS / "library.md").read_text("utf-8"), {}
    exec(re.search(r"```python\n(.*?)```", page, re.S)[1], example)
    assert example["result"].has_plan
    for name, table in best(small()).tables.items():
        listed = re.findall(r"`(\w+)`", re.findall(rf"^\| `{name}` \|(.*)", page, re.M)[-1])
        assert listed == (["period"] if name == "costs" else list(table.columns))


def test_the_model_page_names_every_constraint():
    source = "".join(path.read_text() for path in (ROOT / "engine/lotwise/model").glob("*.py"))
    names = set(re.findall(r'require\(\s*[\w.]+,\s*"(\w+)"', source))
    page = (DOCS / "model.md").read_text("utf-8")
    assert len(names) > 15
    assert {name for name in names if f"`{name}`" not in page} == set()


def test_the_picture_of_the_layers_is_what_the_linter_holds():
    contracts = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["importlinter"]["contracts"]
    held = {each["containers"][0]: each["layers"] for each in contracts if each["type"] == "layers"}
    picture = (DOCS / "development.md").read_text("utf-8").split("```")[1]
    assert re.findall(r"^  (\S.*?)  ", picture, re.M) == held["lotwise_excel"] + held["lotwise"]


def test_links_lead_somewhere():
    for page in (ROOT / "README.md", *DOCS.glob("*.md")):
        for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            path = page.parent / (target or page.name)
            assert path.exists(), (page, target)
            if anchor:
                assert f"# {anchor.replace('-', ' ')}\n" in path.read_text("utf-8").lower(), (page, anchor)
