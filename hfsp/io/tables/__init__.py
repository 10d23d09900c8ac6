"""Grids to a shop, in the steps that `shop_reader` takes, and back.

table.py    1. a grid with its header found
roles/      2. which table holds what, and which way round
facts/      3. what the tables say, as facts that remember their cells
assembly/   4. the route, the orders, the calendars, and at last the shop
writing/    a shop as sheets
"""
