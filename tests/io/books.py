"""The same sheets saved as .xlsx, .xls and .ods."""

import io
import zipfile
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from xml.sax.saxutils import escape

import openpyxl
import xlwt
from openpyxl.utils import get_column_letter
from openpyxl.utils.datetime import to_excel

FORMATS = {datetime: "yyyy-mm-dd hh:mm", date: "dd/mm/yyyy", time: "h:mm", timedelta: "[h]:mm"}
ERROR = "#DIV/0!"


@dataclass
class Page:
    """Rows and columns count from 0; a merged range is top, bottom, left, right."""

    rows: list
    hidden: bool = False
    hidden_columns: list = field(default_factory=list)
    hidden_rows: list = field(default_factory=list)
    merged: list = field(default_factory=list)


def as_xlsx(pages):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, page in pages.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if page.hidden else "visible"
        for r, row in enumerate(page.rows, 1):
            for c, value in enumerate(row, 1):
                sheet.cell(r, c, value).number_format = FORMATS.get(type(value), "General")
        for column in page.hidden_columns:
            sheet.column_dimensions[get_column_letter(column + 1)].hidden = True
        for row in page.hidden_rows:
            sheet.row_dimensions[row + 1].hidden = True
        for top, bottom, left, right in page.merged:
            sheet.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    return _saved(book)


def as_xls(pages):
    book = xlwt.Workbook()
    styles = {kind: xlwt.easyxf(num_format_str=code) for kind, code in FORMATS.items()}
    for name, page in pages.items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        sheet.visibility = int(page.hidden)
        for corners in page.merged:
            sheet.merge(*corners)
        for r, row in enumerate(page.rows):
            for c, value in enumerate(row):
                if value == ERROR:
                    sheet.row(r).set_cell_error(c, value)
                elif type(value) in styles:
                    sheet.write(r, c, to_excel(value), styles[type(value)])
                elif value is not None:
                    sheet.write(r, c, value)
        for column in page.hidden_columns:
            sheet.col(column).hidden = True
        for row in page.hidden_rows:
            sheet.row(row).hidden = True
    return _saved(book)


def as_ods(pages):
    tables = []
    for name, page in pages.items():
        tables.append(
            f'<table:table table:name="{name}" table:style-name="{"off" if page.hidden else "on"}">'
        )
        for c in range(max(map(len, page.rows))):
            tables.append(f"<table:table-column{_collapsed(c in page.hidden_columns)}/>")
        for r, row in enumerate(page.rows):
            cells = "".join(_ods_cell(value, r, c, page.merged) for c, value in enumerate(row))
            tables.append(
                f"<table:table-row{_collapsed(r in page.hidden_rows)}>{cells}"
                '<table:table-cell table:number-columns-repeated="16000"/></table:table-row>'
            )
        tables.append(
            '<table:table-row table:number-rows-repeated="1040000">'
            '<table:table-cell table:number-columns-repeated="16384"/></table:table-row></table:table>'
        )
    return ods_of("".join(tables))


def ods_of(tables):
    spaces = "".join(
        f' xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "style")
    )
    styles = "".join(
        f'<style:style style:name="{name}" style:family="table">'
        f'<style:table-properties table:display="{shown}"/></style:style>'
        for name, shown in (("on", "true"), ("off", "false"))
    )
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "content.xml": f"<office:document-content{spaces}><office:automatic-styles>{styles}"
            f"</office:automatic-styles><office:body><office:spreadsheet>{tables}</office:spreadsheet>"
            "</office:body></office:document-content>",
        }
    )


def zipped(parts):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return file.getvalue()


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


def _collapsed(hidden):
    return ' table:visibility="collapse"' if hidden else ""


def _ods_cell(value, r, c, merged):
    span = ""
    for top, bottom, left, right in merged:
        if (r, c) == (top, left):
            span = f' table:number-rows-spanned="{bottom - top + 1}"'
            span += f' table:number-columns-spanned="{right - left + 1}"'
        elif top <= r <= bottom and left <= c <= right:
            return "<table:covered-table-cell/>"
    if value is None:
        return "<table:table-cell/>"
    if value == ERROR:
        kind = '"string" office:string-value="" table:formula="of:=1/0"'
    elif isinstance(value, str):
        kind = '"string"'
    elif isinstance(value, date):
        kind = f'"date" office:date-value="{value.isoformat()}"'
    elif isinstance(value, time | timedelta):
        seconds = round(to_excel(value) * 86400)
        kind = f'"time" office:time-value="PT{seconds // 3600:02}H{seconds // 60 % 60:02}M{seconds % 60:02}S"'
    else:
        kind = f'"float" office:value="{value}"'
    text = f"<text:p>{escape(str(value))}</text:p>"
    return f"<table:table-cell office:value-type={kind}{span}>{text}</table:table-cell>"


def _saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


WRITERS = {"xlsx": as_xlsx, "xls": as_xls, "ods": as_ods}
