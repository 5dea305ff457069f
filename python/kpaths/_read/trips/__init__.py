"""Reads the files that say who travels where.

`pairs.py` reads origins and destinations, and `demand.py` reads them with their volumes, for which it may turn to
`matrix.py`. A file names an end by an id (`ids.py`), by a label (`labels.py`) or by coordinates (`places.py`).
"""
