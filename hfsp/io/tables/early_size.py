"""Refuse a shop that is far too large while its file is still being read."""

from hfsp.io.grids.grid import Grid, Row
from hfsp.io.tables.layout import Layout
from hfsp.io.tables.roles.axes import is_plainly_matrix, label_column
from hfsp.io.tables.roles.names import NO_NAMES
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
            elif is_plainly_matrix(table, NO_NAMES):
                require_size(len(list(table.names(label_column(table)))), 1, 1)


def require_shop_size(table: Table) -> None:
    jobs = table.columns.get("job") or table.columns.get("product")
    require_size(
        *(len(table.cells(c)) for c in (jobs, table.columns.get("stage"), table.columns.get("machine")))
    )
