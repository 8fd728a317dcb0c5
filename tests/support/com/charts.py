"""The imitation's charts. They keep what is set on them."""

from support.com.calls import Collection, Thing


class Font(Thing):
    Name = Size = Bold = Color = None


class Color(Thing):
    RGB = None


class Paint(Thing):
    def __init__(self):
        self.Visible, self.ForeColor = False, Color()

    def Solid(self):
        pass


class Format(Thing):
    def __init__(self):
        self.Fill, self.Line = Paint(), Paint()


class Series(Thing):
    def __init__(self):
        self.Format, self.MarkerForegroundColor, self.MarkerBackgroundColor = Format(), None, None


class ChartTitle(Thing):
    def __init__(self):
        self.Text, self.Font = "", Font()


class Legend(Thing):
    Position = None


class TickLabels(Thing):
    NumberFormat = "General"


class Axis(Thing):
    MinimumScale = MaximumScale = MinimumScaleIsAuto = MaximumScaleIsAuto = None

    def __init__(self):
        self.TickLabels = TickLabels()


class SeriesCollection(Collection):
    pass


class Chart(Thing):
    ChartType, HasTitle, HasLegend, HasAxis = None, False, True, True

    def __init__(self):
        self.ChartTitle, self.Legend, self.axis, self.series = (
            ChartTitle(),
            Legend(),
            Axis(),
            SeriesCollection(),
        )

    def SetSourceData(self, cells, plot_by):
        _, left, _, right = cells.boxes[0]
        self.series = SeriesCollection(Series() for _ in range(right - left))

    def SeriesCollection(self):
        return self.series

    def Axes(self, kind, group=1):
        return self.axis

    def ApplyDataLabels(self, kind):
        pass


class ChartObject(Thing):
    def __init__(self, owner, name):
        self.owner, self.Name, self.Chart = owner, name, Chart()

    def Delete(self):
        self.owner.members.remove(self)


class ChartObjects(Collection):
    def Add(self, left, top, width, height):
        self.members.append(ChartObject(self, f"Chart {self.Count + 1}"))
        return self.members[-1]
