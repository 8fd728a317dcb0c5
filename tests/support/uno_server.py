"""Serves LibreOffice's objects over standard input and output.

It runs under the system's Python, the only one that can import uno.
"""

import json
import sys
import time

import uno
from com.sun.star.connection import NoConnectException
from com.sun.star.util import NumberFormat

objects = []


def connect(pipe):
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
    for _ in range(600):
        try:
            context = resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
            return context.ServiceManager.createInstanceWithContext("com.sun.star.frame.Desktop", context)
        except NoConnectException:
            time.sleep(0.2)
    raise TimeoutError("LibreOffice did not start")


def positions(areas, corner):
    for area in areas:
        for row in range(area.StartRow, area.EndRow + 1):
            for column in range(area.StartColumn, area.EndColumn + 1):
                yield row - corner.StartRow, column - corner.StartColumn


class Root:
    def __init__(self, pipe):
        self.desktop = connect(pipe)
        self.struct, self.enum = uno.createUnoStruct, uno.Enum

    def read(self, document, cells):
        """Each value with the kind that Excel would give it."""
        kinds = {
            NumberFormat.DATE: "date",
            NumberFormat.LOGICAL: "boolean",
            NumberFormat.CURRENCY: "currency",
        }
        rows = [[("plain", value) for value in values] for values in cells.getDataArray()]
        formats, corner = document.NumberFormats, cells.RangeAddress
        for alike in cells.getUniqueCellFormatRanges():
            kind = kinds.get(formats.getByKey(alike.NumberFormat).Type & ~NumberFormat.DEFINED, "plain")
            for row, column in positions(alike.RangeAddresses, corner):
                value = rows[row][column][1]
                if value is None:
                    rows[row][column] = "error", cells.getCellByPosition(column, row).String
                elif isinstance(value, float):
                    rows[row][column] = kind, value
        return rows

    def write(self, cells, rows):
        """As Excel does, take text as typed unless it starts with an apostrophe."""
        cells.setDataArray([[v.removeprefix("'") if isinstance(v, str) else +v for v in row] for row in rows])
        for row, values in enumerate(rows):
            for column, value in enumerate(values):
                if isinstance(value, bool):
                    cells.getCellByPosition(column, row).FormulaLocal = str(value).upper()
                elif isinstance(value, str) and value and not value.startswith("'"):
                    cells.getCellByPosition(column, row).FormulaLocal = value


def pack(value):
    if isinstance(value, (list, tuple)):
        return [pack(item) for item in value]
    if value is None or isinstance(value, (str, int, float)):
        return value
    objects.append(value)
    return {"id": len(objects) - 1}


def unpack(value):
    if isinstance(value, list):
        return tuple(map(unpack, value))
    return objects[value["id"]] if isinstance(value, dict) else value


def serve():
    objects.append(Root(sys.argv[1]))
    actions = {"get": getattr, "set": setattr, "call": lambda function, *arguments: function(*arguments)}
    for line in sys.stdin:
        action, *arguments = unpack(json.loads(line))
        try:
            reply = {"value": pack(actions[action](*arguments))}
        except Exception as error:
            reply = {"error": repr(error)}
        print(json.dumps(reply), flush=True)


if __name__ == "__main__":
    serve()
