"""From text, workbooks, Parquet, GIS files and data frames to typed columns."""
