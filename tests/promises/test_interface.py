"""A program written against a release keeps working."""

import json
from pathlib import Path

import pytest

from promises import interface

RECORDS = sorted(Path(__file__).with_name("interfaces").glob("*.json"))


@pytest.fixture(params=RECORDS, ids=lambda file: file.stem)
def released(request):
    return json.loads(request.param.read_text())


def accepts_every_call(old, new):
    def positional(parameters):
        return [parameter for parameter in parameters if "POSITIONAL" in parameter.split()[1]]

    added = [parameter.split(maxsplit=2) for parameter in new if parameter not in old]
    optional = all(default != "required" or kind.startswith("VAR") for _, kind, default in added)
    return set(old) <= set(new) and positional(new)[: len(positional(old))] == positional(old) and optional


@pytest.mark.parametrize(
    ("new", "accepted"),
    [
        (["a POSITIONAL_OR_KEYWORD required", "b KEYWORD_ONLY 1", "c KEYWORD_ONLY None"], True),
        (["a POSITIONAL_OR_KEYWORD required", "b KEYWORD_ONLY 1", "c KEYWORD_ONLY required"], False),
        (["a POSITIONAL_OR_KEYWORD required", "b KEYWORD_ONLY 2"], False),
        (["c POSITIONAL_OR_KEYWORD 0", "a POSITIONAL_OR_KEYWORD required", "b KEYWORD_ONLY 1"], False),
        (["a POSITIONAL_OR_KEYWORD required"], False),
    ],
)
def test_the_rule_for_signatures(new, accepted):
    assert accepts_every_call(["a POSITIONAL_OR_KEYWORD required", "b KEYWORD_ONLY 1"], new) == accepted


def test_names_and_signatures_are_kept(released):
    now = dict(interface.names())
    assert released["names"].keys() - now.keys() == set()
    for name, old in released["names"].items():
        assert now[name] is None if old is None else accepts_every_call(old, now[name]), name
    assert set(released["query_keywords"]) <= set(interface.query_keywords())


def test_flags_are_kept(released):
    now = interface.describe()["flags"]
    assert released["flags"].keys() - now.keys() == set()
    for flag, old in released["flags"].items():
        new = now[flag]
        assert (new["nargs"], new["default"]) == (old["nargs"], old["default"]), flag
        assert new["required"] <= old["required"], flag
        assert new["choices"] is None or (old["choices"] and set(old["choices"]) <= set(new["choices"])), flag
    commands = {tuple(flag.split()[:2]) for flag in released["flags"]}
    added = [flag for flag in now.keys() - released["flags"].keys() if tuple(flag.split()[:2]) in commands]
    assert [flag for flag in added if now[flag]["required"]] == []
