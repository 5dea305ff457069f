"""Turns files and data frames into columns of ids and numbers. What the columns mean is decided in `meaning/`.

- `file.py` gives a file's contents, with the help of `signatures.py`, `compression.py` and `encoding.py`.
- `table.py` is the interface of a table. `delimited.py`, `frames.py` and `parquet.py` implement it.
- `splitting.py` and `dialect.py` work out how a text table was saved, and `square.py` finds a matrix in one.
- `workbook.py` and `sheet.py` make a spreadsheet look like a text table.
- `words.py` serves the text formats that are no tables, and `records.py` serves JSON.
- `cells.py` turns text into ids and numbers.
- `gdal.py` and `layer.py` give the layers of GIS files.
"""
