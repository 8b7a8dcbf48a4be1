"""The manual's examples run, and its reference pages are complete."""

import re
import shlex
from contextlib import nullcontext
from pathlib import Path

import pytest
from omegaconf import OmegaConf

import guilt
from guilt import cli
from guilt.methods.catalogue import METHODS
from guilt.paper.claims import CLAIMS
from guilt.planning.schema import GROUPS
from guilt.plots.names import SHOWS
from tests.plans import composed, options_of, plan

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r'^```(\w+)(?: title="(.*?)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)
REDUCED = "steps=200", "replicates=2", "track=false", "plot=false"


def page(name):
    return (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")


def run_command(words, path):
    if words[0] in ("ui", "paper"):  # tests/commands runs these
        return
    if words[0] == "track":
        Path("outputs").mkdir(exist_ok=True)
        assert cli.dispatch(words) == 0
        return
    if "FOLDER" in "".join(words):
        folder = max(Path("outputs").glob("2*")).name
        words = [word.replace("FOLDER", folder) for word in words]
    elif "hydra/launcher=slurm" in words or path.stem == "gallery":  # see nox -s slurm, gallery
        words = [*words, "--cfg", "job"]
    else:
        words = [*words, *REDUCED]
    assert cli.dispatch(words) == 0


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_examples_run_and_links_lead_somewhere(path):
    text, namespace = path.read_text(encoding="utf-8"), {}
    for language, title, code in BLOCK.findall(text):
        if title:
            Path(title).parent.mkdir(parents=True, exist_ok=True)
            Path(title).write_text(code)
        elif language == "python":
            exec(code, namespace)
        else:
            for command in re.findall(r"python -m guilt (.*)", code):
                run_command(shlex.split(command, comments=True), path)
    links = re.findall(r"\]\((?!http|#)([^)#]+)", text)
    links += re.findall(r'<img src="(.*?)"', text)
    assert [link for link in links if not (path.parent / link).exists()] == []
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#([^)]+)\)", text):
        assert anchor in anchors(path.parent / target if target else path), (target, anchor)


def anchors(path):
    headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", each.lower()).replace(" ", "-") for each in headings}


def test_the_gallery_has_every_study_in_its_index():
    index, _, studies = page("gallery").partition("\n## ")
    assert set(re.findall(r"\[([^]]+)\]\(#", index)) >= set(re.findall(r"\n### (.*)", studies))


def test_the_reference_has_every_key_and_option():
    names = {*composed(), "cases", *guilt.Strategy.model_fields}
    for group in GROUPS:
        names |= set(options_of(group))
    for group in ("topology", "payoff", "method"):
        for option in options_of(group):
            keys = composed(**{group: option})[group].keys() - {"name"}
            names |= {f"{group}.{key}" for key in keys}
    names -= set(re.findall(r"experiment=(\S+)", page("gallery")))
    assert [name for name in names if f"`{name}`" not in page("configuration")] == []


def test_the_reference_has_the_true_defaults():
    config = composed()
    stated = re.findall(r"^\| `(\w+)` \| `?([\w.]+)`? \|", page("configuration"), re.MULTILINE)
    stated = {key: value for key, value in stated if config.get(key) is not None}
    assert len(stated) > 15
    assert OmegaConf.from_dotlist([f"{k}={v}" for k, v in stated.items()]) == {
        key: config[key] for key in stated
    }


def test_the_manual_has_every_variable_picture_and_claim():
    expected = {
        "dataset": [
            *(name for method in METHODS.values() for name in method.variables),
            *guilt.run("topology=wm").attrs,
        ],
        "pictures": SHOWS,
        "reproduction": [claim.name for claim in CLAIMS],
    }
    for name, words in expected.items():
        assert [word for word in words if f"`{word}`" not in page(name)] == []


def test_the_table_of_features_is_true():
    header, _, *rows = re.search(r"^\| feature .*?\n\n", page("configuration"), re.M | re.S)[
        0
    ].split("\n")[:-2]
    methods = re.findall(r"`(.*?)`", header)
    assert {*methods} == {*METHODS} and rows
    for row in rows:
        _, example, *cells = (cell.strip(" `") for cell in row.split("|")[1:-1])
        where = "" if "topology=" in example else "topology=wm"
        game = "" if "payoff=" in example else "strategies=classic"
        for method, cell in zip(methods, cells, strict=True):
            with nullcontext() if cell else pytest.raises(guilt.InputError):
                plan(f"method={method} {example} {where} {game}")
