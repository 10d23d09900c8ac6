"""Refuse a shop that is far too large while its file is still being read."""

from hfsp.io.grids.grid import Grid, Row
from hfsp.io.tables.facts.matrix import is_plainly_matrix, label_column
from hfsp.io.tables.layout import Layout
from hfsp.io.tables.table import Table
from hfsp.io.tables.vocabulary import SHOP_FIELDS
from hfsp.shop.errors import located
from hfsp.shop.limits import require_size

_LOOKS = frozenset(20_000 * 2**n for n in range(5))  # doubling keeps the work linear


def append_within_limits(rows: list[Row], row: Row) -> None:
    rows.append(row)
    if len(rows) in _LOOKS:
        table = Table(Grid("", "", rows), SHOP_FIELDS, Layout())
        with located(f"in the first {len(rows):,} rows alone"):
            if "time" in table.columns:
                require_shop_size(table)
            elif is_plainly_matrix(table, {"job": (), "stage": (), "machine": ()}):
                require_size(len(list(table.names(label_column(table)))), 1, 1)


def require_shop_size(table: Table) -> None:
    require_size(*(len(list(table.names(table.columns.get(kind)))) for kind in ("job", "stage", "machine")))
