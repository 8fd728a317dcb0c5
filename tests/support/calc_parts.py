"""The fonts, borders and charts of the Calc engine."""

from functools import partial, reduce
from types import SimpleNamespace

from xlwings import base_classes

POINT = 2540 / 72  # Calc measures in hundredths of a millimetre


def color_number(color):
    return int(color[1:], 16) if isinstance(color, str) else int.from_bytes(bytes(color))


def forwarded(path, convert=lambda value: value):
    """A property that stands for one of the `native` object's, or of something that it holds."""
    *owners, name = path.split(".")
    return property(
        lambda self: getattr(reduce(getattr, owners, self.native), name),
        lambda self, value: setattr(reduce(getattr, owners, self.native), name, convert(value)),
    )


def number_format_key(formats, code, locale):
    key = formats.queryKey(code, locale, False)
    return key if key != -1 else formats.addNew(code, locale)


class Ole:
    """Sets these properties as COM's Invoke does."""

    def __init__(self, **setters):
        self.setters = setters

    def GetIDsOfNames(self, locale, name):
        return name

    def Invoke(self, name, locale, kind, wants_result, value):
        self.setters[name](value)


class Many(list):
    """A collection as xlwings expects it: called with a name, or a position from 1."""

    def __call__(self, key):
        return self[key - 1] if isinstance(key, int) else next(item for item in self if item.name == key)

    def __contains__(self, name):
        return any(item.name == name for item in self)


class Font(base_classes.Font):
    name = forwarded("CharFontName")
    size = forwarded("CharHeight", float)
    bold = forwarded("CharWeight", lambda bold: 150.0 if bold else 100.0)
    color = forwarded("CharColor", color_number)

    def __init__(self, cells):
        self.native = cells.native


class Borders(base_classes.Borders):
    def __init__(self, cells):
        self.cells = cells

    def set(self, which, *, line_style, weight, color):
        line = self.cells.root.struct("com.sun.star.table.BorderLine2")
        line.Color, line.OuterLineWidth = color_number(color), 18
        self.cells.native.BottomBorder = line


class Charts(Many):
    def __init__(self, sheet):
        page = sheet.native.DrawPage
        super().__init__(Chart(sheet, page.getByIndex(n)) for n in range(page.Count))
        self.sheet = sheet

    def add(self, left, top, width, height, chart_type, source, plot_by, name, anchor, style):
        corners = (round(n * POINT) for n in (left, top, width, height))
        place = self.sheet.book.app.root.struct("com.sun.star.awt.Rectangle", *corners)
        chart = Chart(self.sheet, None)
        chart.wanted = name, place
        return chart


class TitleFont:
    Size = forwarded("CharHeight", float)

    def __init__(self, native):
        self.native = native


class Chart(base_classes.Chart):
    def __init__(self, sheet, shape):
        self.sheet, self.shape = sheet, shape

    native = property(lambda self: self.shape.Model)
    name = property(lambda self: self.shape.Name)
    legend = property(lambda self: ChartLegend(self.native))
    value_axis = property(lambda self: ChartAxis(self.native))
    series = property(lambda self: Many(ChartSeries(self.native, n) for n in range(self.count)))

    @property
    def api(self):
        title = SimpleNamespace(Font=TitleFont(self.native.Title))
        show_values = partial(setattr, self.native.Diagram, "DataCaption")
        axis = SimpleNamespace(TickLabels=SimpleNamespace(_oleobj_=Ole(NumberFormat=self._format_axis)))
        return None, SimpleNamespace(
            ChartTitle=title, ApplyDataLabels=lambda kind: show_values(1), Axes=lambda kind: axis
        )

    def set_source_data(self, source, plot_by):
        """Calc makes a chart only once it has data."""
        name, place = self.wanted
        charts, page = self.sheet.native.Charts, self.sheet.native.DrawPage
        charts.addNewByName(f"{self.sheet.name} {name}", place, [source.native.RangeAddress], True, True)
        self.shape, self.count = page.getByIndex(page.Count - 1), source.shape[1] - 1
        self.shape.Name = name

    def _set_type(self, chart_type):
        if chart_type == "line_markers":
            self.native.setDiagram(self.native.createInstance("com.sun.star.chart.LineDiagram"))
        else:
            self.native.Diagram.Vertical = chart_type == "bar_clustered"
            self.native.Diagram.Stacked = chart_type == "column_stacked"

    chart_type = property(fset=_set_type)

    def _format_axis(self, code):
        axis = self.native.Diagram.YAxis
        axis.LinkNumberFormatToSource = False
        axis.NumberFormat = number_format_key(self.native.NumberFormats, code, axis.CharLocale)

    def _set_title(self, text):
        self.native.HasMainTitle = True
        self.native.Title.String = text

    title = property(fset=_set_title)

    def delete(self):
        self.sheet.native.DrawPage.remove(self.shape)


class ChartLegend(base_classes.ChartLegend):
    visible = forwarded("HasLegend")

    def __init__(self, native):
        self.native = native

    def _place(self, side):
        self.native.HasLegend = True
        self.native.Legend.Alignment = {"bottom": 4}[side]

    position = property(fset=_place)


class ChartAxis(base_classes.ChartAxis):
    def __init__(self, native):
        self.native = native

    def set(self, *, minimum_scale, maximum_scale, visible, **unchanged):
        axis = self.native.Diagram.YAxis
        for name, end in (("Min", minimum_scale), ("Max", maximum_scale)):
            if isinstance(end, float):
                setattr(axis, name, end)
        if visible is False:
            self.native.Diagram.HasYAxisDescription = False


class ChartSeries(base_classes.ChartSeries):
    def __init__(self, chart, number):
        self.native = chart.Diagram.getDataRowProperties(number)

    def set(self, *, fill_color, line_color, **unchanged):
        color = fill_color if isinstance(fill_color, tuple) else line_color
        self.native.FillColor = color_number(color)
