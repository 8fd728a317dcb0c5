"""Charts and pivot tables keep copies of the cells that they show. An edit can outdate those."""

from collections.abc import Callable

from lotwise_excel.books.saved.markup import CHART, MAIN, serialised
from lotwise_excel.rolling.editing.document import Document
from lotwise_excel.sheet.cells import Area

# Says whether a formula, as on the sheet with this title, reads any cell that has changed.
IsStale = Callable[[str, str], bool]
_CACHES = (f"{CHART}numCache", f"{CHART}strCache", f"{CHART}multiLvlStrCache")


def drop_chart_values(document: Document, is_stale: IsStale) -> None:
    """A chart with no copy reads its cells."""
    for title, part in document.own_drawings():
        root = document.package.view(part)
        has_dropped = False
        for cache in list(root.iter(*_CACHES)):
            series = cache.getparent()
            if series is not None and is_stale(series.findtext(f"{CHART}f") or "", title):
                series.remove(cache)
                has_dropped = True
        if has_dropped:
            document.package.put(part, serialised(root))


def stale_pivots(document: Document, is_stale: IsStale) -> list[Area]:
    """The pivot tables whose sources have changed. Only Excel can refresh them."""
    package, found = document.package, list[Area]()
    for title in document.own_titles:
        for pivot in package.linked(document.parts[title], "pivotTable"):
            caches = package.linked(pivot, "pivotCacheDefinition")
            sources = (
                each for cache in caches for each in package.view(cache).iter(f"{MAIN}worksheetSource")
            )
            if any(
                is_stale(each.get("name") or each.get("ref", ""), each.get("sheet", "")) for each in sources
            ):
                places = package.view(pivot).iter(f"{MAIN}location")
                found += filter(None, (Area.on(title, place.get("ref", "")) for place in places))
    return found
