"""The manual's examples, run in a copy of the samples folder."""

import doctest
import inspect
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


def public_things():
    modules = kpaths, kpaths.compat, kpaths.generators, kpaths.reference
    things = {f"{module.__name__}.{name}": getattr(module, name) for module in modules for name in module.__all__}
    for name, owner in list(things.items()):
        members = dir(owner) if isinstance(owner, type) else ()
        things |= {f"{name}.{member}": getattr(owner, member) for member in members if not member.startswith("_")}
    return things


def docstrings():
    return {name: inspect.getdoc(thing) or "" for name, thing in public_things().items()}


def test_every_function_and_method_of_a_graph_has_an_example():
    calls = [name for name, thing in public_things().items() if inspect.isroutine(thing)]
    own = [name for name in calls if name.startswith("kpaths.Graph.") or name.islower()]
    assert len(own) > 30 and [name for name in own if ">>>" not in docstrings()[name]] == []


@pytest.mark.parametrize("name", [name for name, text in docstrings().items() if ">>>" in text])
def test_examples_in_docstrings(name):
    names = {public: getattr(kpaths, public) for public in kpaths.__all__} | {"kpaths": kpaths}
    examples = doctest.DocTestParser().get_doctest(docstrings()[name], names, name, None, 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert attempted and not failed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8"))
            assert anchor in [heading.lower().replace(",", "").replace(" ", "-") for heading in headings]
