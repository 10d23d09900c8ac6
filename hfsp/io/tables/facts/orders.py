"""Orders for products. Each order is a job, and takes its work from its product's routing."""

from collections import Counter
from collections.abc import Collection, Sequence

from hfsp.io.grids.grid import listed
from hfsp.io.tables.cells import label_of
from hfsp.io.tables.facts.draft import Draft, Facts, Work
from hfsp.io.tables.spelling import loose, near_names
from hfsp.io.tables.table import Table
from hfsp.shop.errors import shown, suggestion


def tables_of_orders(lists: Sequence[Table], times: Sequence[Table]) -> list[Table]:
    """The lists of jobs that name orders, if the times are by product; else none."""
    routed = {loose(name) for table in times for name in _edges(table)}

    def share(table: Table, field: str) -> int:
        return len(routed.intersection(map(loose, table.names(table.columns.get(field)))))

    orders = [
        table
        for table in lists
        if share(table, "product") > share(table, "job")
        or ("product" in table.columns and not share(table, "job") and times[0].names_products)
        or (table.names_products and "quantity" in table.columns)
    ]
    names = {
        name for table in orders if not table.names_products for name in table.names(table.columns["job"])
    }
    return orders + [
        t for t in lists if t not in orders and names.intersection(t.names(t.columns.get("job")))
    ]


def name_order_lines(table: Table) -> None:
    """Each row of a list with quantities is a job of its own, and so needs a name of its own."""
    jobs, products = table.columns["job"], table.columns.get("product")
    names = [table.name(row, jobs) or "" for row in table.rows]
    counts, seen = Counter(names), Counter[str]()
    if table.names_products:
        table.add_names(
            "job",
            [
                f"{name} ({seen.update([name]) or seen[name]})" if name and counts[name] > 1 else name
                for name in names
            ],
        )
        table.adopt(jobs, "product")
        return
    lines = [
        f"{name} {label_of(row.at(products.position))}" if products and name and counts[name] > 1 else name
        for name, row in zip(names, table.rows, strict=True)
    ]
    for name, line, row in zip(names, lines, table.rows, strict=True):
        seen[line] += 1
        if line and seen[line] > 1 and "quantity" in table.columns:
            raise table.error(
                f"{shown(name)} is listed again. Give each row a name of its own, or delete a copy", row, jobs
            )
    if lines != names and len(set(lines)) > len(counts):
        table.grid.notice("an order has several products, and each is a job of its own.")
        table.add_names("job", lines)


def take_products(draft: Draft) -> dict[str, Facts]:
    """What has been read so far was about products. Make room for the jobs."""
    products, draft.items["job"] = draft.items["job"], {}
    return products


def route_orders(draft: Draft, products: dict[str, Facts]) -> None:
    routings, by_loose = draft.work, {loose(name): name for name in draft.times}
    details, ordered = dict(draft.details), {}
    draft.work = {what: {} for what in routings}
    for job, facts in draft.items["job"].items():
        if "product" not in facts:
            raise facts["name"].error(f"job {shown(job)} names no product")
        named = facts["product"]
        product = named.value if named.value in routings["time"] else by_loose.get(loose(named.value))
        if product is None:
            raise named.error(
                f"product {shown(named.value)} has no routing; {suggestion(named.value, routings['time'])}"
            )
        if product != named.value:
            named.table.notice_once(f"{shown(named.value)} is taken to mean {shown(product)}.", named.row)
        draft.items["job"][job] = products[product] | facts | {"product": named._replace(value=product)}
        draft.details[job] = details.get(job, {}) | details.get(product, {})
        for what, work in routings.items():
            if product in work:
                draft.work[what][job] = work[product]
        ordered[product] = named.table
    if ordered and (rest := [name for name in routings["time"] if name not in ordered]):
        require_listed(products, routings["time"], ordered, next(iter(ordered.values())))
        draft.times_table.grid.notice(f"no order is for {listed(rest)}, so that is not planned.")


def require_listed(items: dict[str, Facts], times: Work, names: Collection[str], table: Table) -> None:
    """A name that a list lacks, but nearly has, has split a job in two."""

    def meet(one: str, other: str) -> bool:
        return not times.get(one, {}).keys().isdisjoint(times.get(other, {}))

    for name, twin in near_names([*names, *(name for name in times if name not in names)], meet):
        if name not in names and twin in names and not meet(name, twin):
            where = table.grid.place()
            raise items[name]["name"].error(
                f"{shown(name)} is not in {where}, but {shown(twin)} is. If they are the same, correct this "
                f"cell. If not, add {shown(name)} there, or delete its rows here"
            )


def _edges(table: Table) -> list[str]:
    """The names that may be those of jobs."""
    if "job" in table.columns:
        return list(table.names(table.columns["job"]))
    return [*table.names(table.first_column), *(column.label for column in table.others)]
