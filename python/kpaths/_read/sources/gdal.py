"""GeoPackages and shapefiles, through pyogrio.

GDAL chooses its driver by a file's name and contents, and some drivers follow links to other files and to URLs. So it
never sees the user's names. It gets a private folder that holds only files whose real format has been checked.
"""

from __future__ import annotations

import contextlib
import shutil
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ..._base.errors import KPathsError
from ..._base.extras import require
from ..._network.nodes import MAX_EXACT
from ..input import Input
from .layer import Layer, choose_layer


@contextlib.contextmanager
def private_folder() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="kpaths-", ignore_cleanup_errors=True) as folder:
        yield Path(folder)


def place(original: Path, private: Path) -> None:
    """Windows lets few users make links, and Wine only pretends to."""
    with contextlib.suppress(OSError):
        private.symlink_to(original.resolve())
    if not private.exists():
        shutil.copyfile(original, private)


def read_layer(input: Input, path: Path, has_layers: bool) -> Layer:
    """`path` is in a private folder."""
    pyogrio, shapely = (require(module, "Reading a GIS layer") for module in ("pyogrio", "shapely"))
    errors = pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError, shapely.errors.ShapelyError
    remarks: list[warnings.WarningMessage] = []

    def call(function: Any, **settings: Any) -> Any:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            result = function(path, **settings)
        remarks.extend(remark for remark in caught if remark.category is RuntimeWarning)
        return result

    def in_users_terms(message: object) -> str:
        return str(message).replace(str(path.with_suffix("")), input.path.stem if input.path else "")

    try:
        name = choose_layer(input, dict(call(pyogrio.list_layers).tolist())) if has_layers else None
        settings = {"layer": name, "encoding": input.options.encoding, "return_fids": True}
        about, fids, binary, values = call(pyogrio.raw.read, datetime_as_string=True, **settings)
        columns = dict(zip(about["fields"].tolist(), values))
        for field in _rounded_fields(about, values):
            is_filled = '"{}" IS NOT NULL'.format(field.replace('"', '""'))
            _, own_fids, _, [exact] = call(pyogrio.raw.read, columns=[field], where=is_filled, **settings)
            order = np.argsort(fids)
            columns[field] = np.full(len(fids), None)
            columns[field][order[np.searchsorted(fids[order], own_fids)]] = exact.tolist()
        shapes = np.full(len(fids), None) if binary is None else shapely.from_wkb(binary, on_invalid="ignore")
    except KPathsError:
        raise
    except (*errors, ValueError, LookupError) as error:
        raise input.refuse(f"the layer is damaged or incomplete: {in_users_terms(error)}") from None
    if remarks:
        input.doubt(in_users_terms(remarks[0].message))
    return Layer(columns, shapes, about["crs"], fids)


def _rounded_fields(about: Any, values: list[Any]) -> list[str]:
    """Integers with nulls among them come as floats, which do not hold the large ones."""
    fields = zip(about["fields"].tolist(), about["dtypes"], values)
    as_floats = [(name, column) for name, kind, column in fields if kind == "int64" and column.dtype.kind == "f"]
    return [name for name, column in as_floats if (np.abs(column) >= MAX_EXACT).any()]
