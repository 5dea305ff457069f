"""Reads a layer of a GeoPackage or a shapefile with GDAL, through the library pyogrio.

GDAL chooses its driver by a file's name and contents, and some drivers follow links to other files and to URLs. So it
never sees the user's names. It gets a private folder that holds only files whose real format has been checked.
"""

from __future__ import annotations

import contextlib
import shutil
import tempfile
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ..._base.errors import KPathsError
from ..._base.extras import require
from ..._base.types import Ids
from ..._network.nodes import MAX_EXACT
from ..input import Input
from .layer import Layer, choose_layer


@contextlib.contextmanager
def private_folder() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="kpaths-", ignore_cleanup_errors=True) as folder:
        yield Path(folder)


def place(original: Path, private: Path) -> None:
    """Makes a file appear in the private folder: as a link if possible, and otherwise as a copy."""
    # Windows lets few users make links, and Wine reports success without making one.
    with contextlib.suppress(OSError):
        private.symlink_to(original.resolve())
    if not private.exists():
        shutil.copyfile(original, private)


def read_layer(input: Input, path: Path, has_layers: bool) -> Layer:
    """Reads the file at `path`, in a private folder. `has_layers` says whether its format can hold several layers."""
    reader = _GdalReader(input, path)
    try:
        layer = reader.read(reader.choose_layer() if has_layers else None)
    except KPathsError:
        # Some of our own errors are also a ValueError, and must not be worded as damage.
        raise
    except (*reader.library_errors, ValueError, LookupError) as error:
        raise input.refuse(f"the layer is damaged or incomplete: {reader.with_users_name(error)}") from None
    if reader.warnings:
        input.doubt(reader.with_users_name(reader.warnings[0]))
    return layer


class _GdalReader:
    """Makes the calls of pyogrio for one file, and keeps back their warnings, which name the private folder."""

    def __init__(self, input: Input, path: Path) -> None:
        self._input = input
        self._path = path
        self._pyogrio = require("pyogrio", "Reading a GIS layer")
        self._shapely = require("shapely", "Reading a GIS layer")
        self.library_errors = (
            self._pyogrio.errors.DataSourceError,
            self._pyogrio.errors.DataLayerError,
            self._shapely.errors.ShapelyError,
        )
        self.warnings: list[str] = []

    def choose_layer(self) -> str:
        names_and_kinds = self._call(self._pyogrio.list_layers)
        return choose_layer(self._input, dict(names_and_kinds.tolist()))

    def read(self, layer: str | None) -> Layer:
        metadata, row_ids, binary_shapes, arrays = self._read_raw(layer, datetime_as_string=True)
        columns = {}
        for name, declared_type, values in zip(metadata["fields"].tolist(), metadata["dtypes"], arrays):
            if _may_be_rounded(declared_type, values):
                columns[name] = self._read_exact_integers(layer, name, row_ids)
            else:
                columns[name] = values
        if binary_shapes is None:
            shapes = np.full(len(row_ids), None)
        else:
            shapes = self._shapely.from_wkb(binary_shapes, on_invalid="ignore")
        return Layer(columns, shapes, metadata["crs"], row_ids)

    def _read_exact_integers(self, layer: str | None, name: str, row_ids: Ids) -> Ids:
        """Reads a column again without its nulls, so that it comes as integers. Its other rows get None."""
        quoted_name = '"{}"'.format(name.replace('"', '""'))
        _, filled_row_ids, _, [integers] = self._read_raw(layer, columns=[name], where=f"{quoted_name} IS NOT NULL")
        order = np.argsort(row_ids)
        filled_rows = order[np.searchsorted(row_ids[order], filled_row_ids)]
        column = np.full(len(row_ids), None)
        column[filled_rows] = integers.tolist()
        return column

    def _read_raw(self, layer: str | None, **keywords: Any) -> Any:
        """Returns the layer's metadata, the ids of its rows, their shapes in binary, and an array for each column."""
        encoding = self._input.options.encoding
        return self._call(self._pyogrio.raw.read, layer=layer, encoding=encoding, return_fids=True, **keywords)

    def _call(self, function: Callable[..., Any], **keywords: Any) -> Any:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            result = function(self._path, **keywords)
        # GDAL's own warnings come as this category.
        self.warnings += [str(warning.message) for warning in caught if warning.category is RuntimeWarning]
        return result

    def with_users_name(self, message: object) -> str:
        """A message of GDAL's, with the user's name for the file in place of the private one."""
        users_name = self._input.path.stem if self._input.path else ""
        return str(message).replace(str(self._path.with_suffix("")), users_name)


def _may_be_rounded(declared_type: str, values: Ids) -> bool:
    """Integers with nulls among them come as floats, which do not hold the large ones exactly."""
    came_as_floats = declared_type == "int64" and values.dtype.kind == "f"
    return came_as_floats and bool((np.abs(values) >= MAX_EXACT).any())
