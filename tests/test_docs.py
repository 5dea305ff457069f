"""The manual's examples, run in a copy of the samples folder."""

import doctest
import operator
import re
import shlex
import shutil

import pytest

import kpaths
from support import HERE

PAGES = [HERE.parent / "README.md", *sorted((HERE.parent / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"))


@pytest.fixture(autouse=True)
def among_samples(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(HERE / "samples", tmp_path / "samples"))


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "pycon")], ids=lambda page: page.name)
def test_python_examples(page):
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "pycon")), {}, page.name, str(page), 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert attempted and not failed


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "console")], ids=lambda page: page.name)
def test_command_examples(page, cli):
    _, *examples = "".join(blocks(page, "console")).split("$ kpaths ")
    assert examples
    for command, _, expected in (example.partition("\n") for example in examples):
        code, out, err = cli(*shlex.split(command))
        assert code == 0 and doctest.OutputChecker().check_output(expected, out, doctest.ELLIPSIS), out + err


def test_the_packages_own_example():
    failed, attempted = doctest.testmod(kpaths)
    assert attempted and not failed


@pytest.mark.parametrize(
    "name", ["AnyOf", "Graph.with_turns", "Graph.disjoint_paths", "Graph.path_sizes", "Graph.assign"]
)
def test_examples_in_docstrings(name):
    text = operator.attrgetter(name)(kpaths).__doc__
    failed, attempted = doctest.DocTestRunner().run(
        doctest.DocTestParser().get_doctest(text, {"Graph": kpaths.Graph}, name, None, 0)
    )
    assert attempted and not failed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8"))
            assert anchor in [heading.lower().replace(",", "").replace(" ", "-") for heading in headings]
