"""What NetworkX reads about the backend on every import. It stands apart so that this loads nothing else."""


def describe() -> dict[str, object]:
    return {
        "backend_name": "kpaths",
        "project": "kpaths",
        "package": "kpaths",
        "short_summary": "The k shortest loopless paths, exact and fast.",
        "functions": {"shortest_simple_paths": {"additional_docs": "Equally cheap paths may come in another order."}},
    }
