"""Describes the public interface as plain data. Run it at a release to record what later ones must keep.

usage: python tests/promises/interface.py > tests/promises/interfaces/COMMIT.json
"""

import argparse
import dataclasses
import inspect
import json

import kpaths
from kpaths._cli.arguments import build_parser

MODULES = (kpaths, kpaths.compat, kpaths.generators, kpaths.reference)
# Result classes are not meant to be constructed by hand.
CONSTRUCTED = (kpaths.Graph, BaseException)


def parameters(function):
    """Each as "name kind default"."""
    found = inspect.signature(function).parameters.values()
    return [f"{p.name} {p.kind.name} {'required' if p.default is p.empty else repr(p.default)}" for p in found]


def examples():
    """An instance of each class whose constructor sets public attributes."""
    g = kpaths.Graph([0], [1])
    errors = kpaths.FormatError("file", 1, ""), kpaths.LimitError(""), kpaths.NegativeCycleError("")
    return {type(one): one for one in (g.batch(0, 1, 1), kpaths.NodeNotFoundError(""), *errors)}


def describe_class(name, cls):
    own = [base for base in cls.__mro__ if base.__module__.startswith("kpaths")]
    members = {member: getattr(cls, member, None) for base in own for member in vars(base)}
    members |= dict.fromkeys(getattr(examples().get(cls), "__dict__", ()))
    members |= {field.name: None for field in dataclasses.fields(cls)} if dataclasses.is_dataclass(cls) else {}
    protocols = ("__len__", "__getitem__", "__iter__", "__next__", "__contains__")
    yield name, None
    for member, value in members.items():
        if member == "__init__" and issubclass(cls, CONSTRUCTED):
            yield f"{name}()", parameters(cls)
        elif not member.startswith("_") or member in protocols:
            yield f"{name}.{member}", parameters(value) if inspect.isroutine(value) and callable(value) else None
    yield from ((f"{name} is a {base.__name__}", None) for base in cls.__mro__[1:-1])


def names():
    """Each public name, with its parameters if it is a function."""
    for module in MODULES:
        for short in module.__all__:
            name, value = f"{module.__name__}.{short}", getattr(module, short)
            if isinstance(value, type):
                yield from describe_class(name, value)
            else:
                yield name, parameters(value) if callable(value) else None


def flags(parser, command="kpaths"):
    """Each flag, and each positional argument by its place."""
    places = iter(range(len(parser._actions)))
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, child in action.choices.items():
                yield from flags(child, f"{command} {name}")
            continue
        facts = {"nargs": action.nargs, "default": action.default, "required": action.required}
        for flag in action.option_strings or [f"argument {next(places) + 1}"]:
            yield f"{command} {flag}", facts | {"choices": action.choices and list(action.choices)}


def query_keywords():
    return list(inspect.getmodule(kpaths.Graph.k_shortest_paths).QueryOptions.__annotations__)


def describe():
    return {"names": dict(names()), "query_keywords": query_keywords(), "flags": dict(flags(build_parser()))}


if __name__ == "__main__":
    sections = []
    for title, section in describe().items():
        if isinstance(section, dict):
            lines = ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in sorted(section.items()))
            sections.append(f'"{title}": {{\n{lines}\n}}')
        else:
            sections.append(f'"{title}": {json.dumps(section)}')
    print("{\n" + ",\n".join(sections) + "\n}")
