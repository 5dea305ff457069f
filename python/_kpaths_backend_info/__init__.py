"""Describes kpaths to NetworkX, which can use it as a backend. The backend itself is `kpaths.compat._backend`.

NetworkX calls `describe` whenever it is imported, through an entry point in pyproject.toml. This module stands outside
the `kpaths` package so that importing NetworkX does not import kpaths and NumPy too.
"""


def describe() -> dict[str, object]:
    return {
        "backend_name": "kpaths",
        "project": "kpaths",
        "package": "kpaths",
        "short_summary": "The k shortest loopless paths, exact and fast.",
        "functions": {"shortest_simple_paths": {"additional_docs": "Equally cheap paths may come in another order."}},
    }
