"""An experiment's results: a list of rows, each a dictionary by column name."""

from operator import itemgetter
from typing import Any

Row = dict[str, Any]
Rows = list[Row]


def select(rows: Rows, **wanted: object) -> Rows:
    return [row for row in rows if all(row.get(key) == value for key, value in wanted.items())]


def column(rows: Rows, key: str) -> list[Any]:
    return [row[key] for row in rows]


def groups(rows: Rows, key: str) -> dict[Any, Rows]:
    """The rows by their value in one column, in order of first appearance."""
    found: dict[Any, Rows] = {}
    for row in rows:
        found.setdefault(row[key], []).append(row)
    return found


def least(rows: Rows, key: str) -> Row:
    return min(rows, key=itemgetter(key))


def most(rows: Rows, key: str) -> Row:
    return max(rows, key=itemgetter(key))
