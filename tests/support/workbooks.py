"""Workbooks for the tests, from lists of rows."""

import io
from datetime import date, datetime

import openpyxl
import xlwt
from odf import opendocument, table, text


def xlsx(sheets, merged=()):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cells in merged:
            sheet.merge_cells(cells)
    return _saved(book)


def xls(sheets):
    book, dated = xlwt.Workbook(), xlwt.easyxf(num_format_str="yyyy-mm-dd hh:mm")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                sheet.write(r, c, cell, *[dated] * isinstance(cell, date))
    return _saved(book)


def ods(sheets):
    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(sheet := table.Table(name=name))
        for row in rows:
            sheet.addElement(line := table.TableRow())
            for cell in row:
                if isinstance(cell, date):
                    line.addElement(table.TableCell(valuetype="date", datevalue=cell.isoformat()))
                elif isinstance(cell, str):
                    line.addElement(made := table.TableCell(valuetype="string"))
                    made.addElement(text.P(text=cell))
                else:
                    line.addElement(
                        table.TableCell() if cell is None else table.TableCell(valuetype="float", value=cell)
                    )
    return _saved(book)


def _saved(book):
    book.save(content := io.BytesIO())
    return content.getvalue()


def site_sheet(section, closings_mm, totals_mm=None, spare_rows=2):
    """Three heading rows over two blocks, with raw values, the sheet's own totals, spare rows and a sum."""
    rows = [
        [f"某隧道{section}断面监测数据汇总表"],
        ["测设日期", date(2023, 4, 30), None, "负号表明下沉（内收）；正号表明上抬（拉伸）"],
        ["拱顶下沉(mm)", *[None] * 7, "周边位移(mm)", None, None, None, "至掌子面距离"],
        ["日期", "G1", None, None, "G2", None, None, None, "日期", None, "AB", None, None],
        [
            None,
            "高程",
            "单日沉降",
            "累计沉降",
            "高程",
            "单日沉降",
            "累计沉降",
            None,
            None,
            "测线长",
            "单日位移",
            "累计位移",
        ],
    ]
    for day, (mm, total) in enumerate(zip(closings_mm, totals_mm or closings_mm, strict=True)):
        when = datetime(2023, 5, 1 + day)
        levels = [round(500.1234 - mm / 1000, 5), 0, -total, round(501.5 - mm / 500, 5), 0, -2 * mm]
        rows.append([when, *levels, None, when, round(11.2345 - 3 * mm / 1000, 5), 0, -3 * mm, 2 + 2 * day])
    for day in range(len(closings_mm), len(closings_mm) + spare_rows):
        rows.append([datetime(2023, 5, 1 + day), None, -500123.4, -500123.4, None, 0, 0])
    return [*rows, [], [None, None, 0.1, -9.9, 3.3]]


def twin_tubes(names, title):
    """Two sheets under one title, read at different hours and moving at different rates."""

    def sheet(hour, size):
        return [
            [title],
            ["Date", "Crown (mm)"],
            *([f"2024-03-0{day + 1} {hour}:00", day * size] for day in range(3)),
        ]

    return xlsx({names[0]: sheet(10, 1), names[1]: sheet(14, 4)})
