"""Orders with quantities, routings by product, and a shop in several files."""

from pathlib import Path

import pandas as pd
import pytest

import hfsp
from tests.io.kept import followed, refusal, rows_of, times

ORDERS = "Order,Product,Quantity / A1,Cap,600 / A2,Lid,200 / A3,Cap,30"
ROUTING = (
    "Product,Stage,Machine,{} / Cap,Mould,Press,{} / Cap,Print,Printer,{} / Lid,Mould,Press,{} / "
    "Lid,Print,Printer,{}"
)
PER_PIECE = ROUTING.format("Time per piece (min)", 0.1, 0.05, 0.2, 0.5)
MINUTES = [[60, 30], [40, 100], [3, 1.5]]


@pytest.mark.parametrize(
    "content",
    [
        {"Orders": ORDERS, "Routing": PER_PIECE},
        {"Orders": ORDERS, "Routing": ROUTING.format("Pieces an hour", 600, 1200, 300, 120)},
        {"a": ROUTING.format("Rate (pcs/min)", 10, 20, 5, 2), "b": ORDERS.replace("Quantity", "Qty (pcs)")},
        {"Orders": ORDERS, "Routing": ROUTING.format("Run time (min/100 pcs)", 10, 5, 20, 50)},
        {"Orders": ORDERS, "Routing": ROUTING.format("min/pc", 0.1, 0.05, 0.2, 0.5)},
        {
            "订单": ORDERS.replace("Order,Product,Quantity", "订单号,产品,数量"),
            "工艺": ROUTING.format("单件工时(分钟)", 0.1, 0.05, 0.2, 0.5),
        },
        {
            "Work orders": "WO,Item no,Pieces / A1,cap,600 / A2,Lid,200 / A3,Cap,30",
            "Rates": "Item,Moulding (min/pc),Printing (min/pc) / Cap,0.1,0.05 / Lid,0.2,0.5 / Tub,1,1",
        },
        {"Orders": ORDERS.replace("Product", "Model"), "Routing": PER_PIECE},
        {"Orders": ORDERS.replace("Product", "Type"), "Routing": PER_PIECE.replace("Product", "Type")},
        {"Demand": "Product,Demand / Cap,600 / Lid,200 / Cap,30", "Routing": PER_PIECE},
        "Job,Lot size,Moulding (min per piece),Printing (min per piece) / A,600,.1,.05 / B,200,.2,.5 / "
        "C,30,.1,.05",
    ],
)
def test_a_time_is_the_quantity_times_the_time_per_piece(content, kept):
    shop = kept(content)()
    assert (times(shop), shop.time_unit) == (MINUTES, "min")


def test_a_plain_time_beside_a_quantity_may_be_per_piece_or_for_all(kept):
    read = kept({"Orders": ORDERS, "Routing": ROUTING.format("Time (min)", 0.1, 0.05, 0.2, 0.5)})
    assert [times(shop) for shop in followed(read)] == [MINUTES, [[0.1, 0.05], [0.2, 0.5], [0.1, 0.05]]]
    read = kept("Job,Qty,Stage 1,Stage 2 / A,10,4,6")
    assert [times(shop) for shop in followed(read)] == [[[40, 60]], [[4, 6]]]


@pytest.mark.parametrize("header", ["Total time", "Time per order", "Time (min/batch)"])
def test_a_time_for_the_whole_order_is_not_multiplied(header, kept):
    assert times(kept(f"Job,Qty,Stage,Machine,{header} / A,10,Cut,Saw,4")()) == [[4]]


def test_a_setup_is_made_once_for_an_order(kept):
    (job,) = kept("Job,Qty,Stage,Setup (h),Cycle time (min) / A,10,Cut,0.5,4")().jobs
    assert job.processing == {"Cut": hfsp.Processing(40, 0, 30)}


def test_an_orders_other_columns_are_carried(kept, caplog):
    orders = "Order,Product,Quantity,Customer,Unit price,Weight (kg) / A1,Cap,600,Acme,0.2,35"
    (job,) = kept({"Orders": orders, "Routing": PER_PIECE})().jobs
    assert job.details == {
        "Product": "Cap",
        "Quantity": 600,
        "Customer": "Acme",
        "Unit price": 0.2,
        "Weight (kg)": 35,
    }
    assert job.weight == 1
    assert "no order is for 'Lid'" in caplog.text


def test_changeovers_between_products_hold_for_their_orders(kept):
    shop = kept({"Orders": ORDERS, "Routing": PER_PIECE, "Setups Press": ",Cap,Lid / Cap,0,20 / Lid,10,0"})()
    assert [shop.machines[0].setup_time(shop.jobs[0], job) for job in shop.jobs] == [0, 20, 0]


@pytest.mark.parametrize(
    ("orders", "expected"),
    [
        (ORDERS + " / A4,Cup,5", "product 'Cup' has no routing; did you mean 'Cap'?"),
        (ORDERS + " / A4,Cap,", "job 'A4' has no quantity"),
        (ORDERS + " / A4,,5", "job 'A4' names no product"),
        (ORDERS + " / A4,Cap,0", "the quantity must be above 0"),
        (ORDERS + " / A1,Cap,600", "'A1' is listed again"),
        (ORDERS.replace("Quantity", "Kpl"), "Layout(columns={'quantity': 'Kpl'})"),
        (ORDERS.replace("Quantity", "Quantity (kg)"), "the quantity is in kg"),
        ("Order,Product,Quantity,Status / A1,Cap,600,open / A2,Lid,200,cancelled", "'Status'"),
    ],
)
def test_orders_that_cannot_be_planned_as_they_stand(orders, expected, kept):
    assert expected in refusal(kept({"Orders": orders, "Routing": PER_PIECE}))


def test_each_line_of_an_order_is_a_job(kept):
    shop = kept({"Orders": ORDERS + " / A1,Lid,10", "Routing": PER_PIECE})()
    assert [job.name for job in shop.jobs] == ["A1 Cap", "A2", "A3", "A1 Lid"]


@pytest.fixture
def files(cli):
    Path("week").mkdir()
    for name, text in (("orders", ORDERS), ("routing", PER_PIECE)):
        Path(f"week/{name}.csv").write_text(text.replace(" / ", "\n"))
    return ["week/orders.csv", "week/routing.csv"]


def test_several_files_or_frames_are_one_shop(files, cli):
    frames = [pd.DataFrame(rows[1:], columns=rows[0]) for rows in map(rows_of, (ORDERS, PER_PIECE))]
    for source in ("week", files, frames, [files[0], frames[1]], {"a": frames[0], "b": Path(files[1])}):
        assert times(hfsp.read(source)) == MINUTES
    for source in (["week"], files):
        assert cli("convert", *source, "shop.json").status == 0
        assert times(hfsp.read("shop.json")) == MINUTES


def test_a_message_names_the_file_among_several(files, cli):
    Path("week/orders.csv").write_text("Order,Product,Quantity\nA1,Cap,many\n")
    assert "orders.csv, row 2, column C ('Quantity'): 'many'" in cli("convert", "week", "a.json").err
    assert "this is an input" in cli("convert", "week", files[0]).err
    Path("a.json").write_text("{}")
    assert "a.json: this is no table" in cli("convert", files[1], "a.json", "b.json").err


@pytest.mark.parametrize("header", ["Volume", "Amount", "Kpl", "Stück"])
def test_a_quantity_under_another_name_is_asked_about(header, kept):
    read = kept({"Orders": ORDERS.replace("Quantity", header), "Routing": PER_PIECE})
    assert times(followed(read)[0]) == MINUTES
