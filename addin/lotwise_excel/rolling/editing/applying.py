"""Applies changes to a document, and keeps each formula right, or else replaces it and says so."""

from collections import defaultdict
from functools import cached_property

from lotwise.problem.catalogue import TABLE_NAMES
from lotwise.problem.text import Unreadable, identifier, label
from lotwise_excel.books.saved import formulas
from lotwise_excel.books.saved.graft import recalculate_on_opening
from lotwise_excel.books.saved.markup import MAIN, escaped, unescaped
from lotwise_excel.books.saved.workbook import workbook_part
from lotwise_excel.rolling.editing import attachments, caches, marks, moving
from lotwise_excel.rolling.editing.changes import Changes, Kind, Slide, corner, overlap, positions
from lotwise_excel.rolling.editing.dependence import CellSet, Dependence, Name, unsettled
from lotwise_excel.rolling.editing.document import Document
from lotwise_excel.rolling.editing.following import Followed, Follower
from lotwise_excel.rolling.editing.mirrors import is_mirror
from lotwise_excel.rolling.editing.remarks import Remark, Remarks
from lotwise_excel.rolling.editing.simple_values import UNKNOWN, simple_value
from lotwise_excel.sheet import ownership
from lotwise_excel.sheet.cells import Area, whole_sheet


def apply(document: Document, changes: Changes, remarks: Remarks) -> None:
    """The document's package then has the changes."""
    _Edit(document, changes, remarks).run()


class _Edit:
    def __init__(self, document: Document, changes: Changes, remarks: Remarks) -> None:
        self._document, self._changes, self._remarks = document, changes, remarks
        self._follower = Follower(document, changes)
        self._titles = [title for title in document.own_titles if title not in changes.rewritten]
        self._names: dict[str, Name] = defaultdict(Name)
        self._dependence = Dependence(document, self._names)
        self._old: dict[Area, str] = {}  # The formulas as they were, by their old places.
        self._followed: dict[Area, Followed] = {}  # The same after the slides.
        self._disturbed: set[Area] = set()  # From here on, places are those after the slides.
        self._changed = CellSet([*changes.rewritten, *ownership.result_sheets(document.book).values()])
        self._inputs = {new for cell in changes.inputs if (new := self._follower.place_of(cell))}
        self._unlinked: set[Area] = set()  # These names of periods were calculated from the one that goes.
        self._proven: set[Area] = set()  # These formulas have been calculated here.
        self._calculated: dict[Area, object] = {}

    def run(self) -> None:
        document, slides = self._document, self._changes.slides
        self._break_up_blocks()
        for slide in slides:
            moving.rescue_merged_values(document, slide)
        self._follow_names()
        for title in self._titles:
            self._follow_formulas(title)
        self._move()
        self._set_values()
        for slide in slides:
            self._fill_new_lanes(slide)
        self._settle()
        for name in {name for slide in slides for name in attachments.tables_in(document, slide)}:
            attachments.copy_column_formulas(document, document.tables[name])
        caches.drop_chart_values(document, self._is_stale)
        for pivot in caches.stale_pivots(document, self._is_stale):
            self._remarks.add(Remark.PIVOT, pivot)
        marks.mark(document, self._changes.repeats)
        document.save()

    def _break_up_blocks(self) -> None:
        """An array formula over several cells can move only as a whole, and none of its cells can be set."""
        for title in self._titles:
            sheet = self._document.sheet(title)
            for area, formula in sheet.blocks():
                image = self._follower.image(area, may_grow=False)
                is_copied = any(
                    low <= lane.source <= high and lane.kind is not Kind.EMPTY
                    for slide in self._follower.slides_over(area)
                    for low, high in [slide.lanes_of(area)]
                    for _, lane in slide.new_lanes()
                )
                keeps_size = image.area is not None and image.is_whole and image.area.size == area.size
                if not keeps_size or is_copied or any(overlap(area, cell) for cell in self._changes.values):
                    self._freeze(area, Remark.BLOCK, formula)
                elif image.area and image.area != area:
                    sheet.cell(corner(area))[0].set("ref", image.area.address)

    def _freeze(self, area: Area, remark: Remark, formula: str) -> None:
        sheet = self._document.sheet(area.sheet)
        for at in (at for at in positions(area) if at in sheet.cells):
            sheet.freeze(at)
        self._remarks.add(remark, area, formula)

    def _follow_names(self) -> None:
        package = self._document.package
        for entry in package.edit(workbook_part(package)).iter(f"{MAIN}definedName"):
            name, old = unescaped(entry.get("name", "")), unescaped(entry.text or "")
            followed = self._follower.follow(old, None)
            is_relative = any(
                isinstance(t, formulas.Cells) and not all(t.fixed) for t in formulas.tokens(old)
            )
            if identifier(name) in TABLE_NAMES:
                new = self._table_reference(identifier(name), old)
            elif name.startswith(("_xl", "lotwise_")) or is_relative:
                new = old if is_relative else self._follower.resized_text(old, "")
            else:
                new = followed.text or old
                if followed.has_values or followed.is_narrowed:
                    self._remarks.add_name(name)
            if new != old:
                entry.text = escaped(new)
            self._names[name.casefold()].formulas.append(new)
            self._names[name.casefold()].is_disturbed |= followed.is_disturbed or followed.text != new

    def _table_reference(self, table: str, reference: str) -> str:
        """A table's own name takes in every new lane. It keeps any spare room, and gains no totals."""
        own = next((slide for slide in self._changes.slides if slide.table == table), None)
        area = Area.parse(reference)
        if own is None or area is None or self._document.spelt(area).sheet != own.sheet:
            return self._follower.resized_text(reference, "")
        low, high = own.lanes_of(area)
        new_high = max(high, own.new_last)
        if high < own.last:
            new_high = own.new_last - sum(lane > max(high, own.last_of_data) for lane in own.moved)
        return reference if new_high == high else own.with_lanes(area, low, new_high).reference

    def _follow_formulas(self, title: str) -> None:
        sheet = self._document.sheet(title)
        own = {Area.cell(title, *at): formula for at, formula in sheet.formulas().items()}
        stays = is_mirror(self._document, self._changes, self._follower, own)
        for cell, formula in own.items():
            followed = self._follower.follow(formula, cell)
            if stays:
                followed = Followed(formula, followed.is_disturbed or followed.text != formula)
            self._old[cell], self._followed[cell] = formula, followed
            if (new := self._follower.place_of(cell)) is None:
                continue
            is_label = new in self._changes.labels
            if followed.text is None or (followed.has_values and is_label):
                sheet.freeze(corner(cell))
                if is_label:
                    self._unlinked.add(new)
                else:
                    self._remarks.add(Remark.ORPHANED, new, formula)
                continue
            if followed.text != formula:
                sheet.set_formula(corner(cell), followed.text)
            if followed.is_disturbed:
                self._disturbed.add(new)
            if followed.has_values and new not in self._changes.values:
                self._remarks.add(Remark.HAS_VALUES, new, formula)
            elif followed.is_out_of_step and new not in self._inputs:
                self._remarks.add(Remark.OUT_OF_STEP, new)
            elif followed.is_narrowed and new not in self._inputs:
                self._remarks.add(Remark.NARROWED, new)

    def _move(self) -> None:
        document, follower, slides = self._document, self._follower, self._changes.slides
        for title in dict.fromkeys(slide.sheet for slide in slides):
            for cell in attachments.move_notes(document, follower, title):
                self._remarks.add(Remark.NOTE_GONE, cell)
        if any(slide.new_last != slide.last for slide in slides):
            attachments.resize_views(document, follower)
        resized = {}
        for slide in slides:
            moving.move_cells(document, slide)
            for name in attachments.tables_in(document, slide):
                resized[name] = attachments.resize_table(document, follower, document.tables[name], slide)
            if slide.table is None:
                attachments.push_drawings(document, slide)
        document.tables.update(resized)

    @cached_property
    def _sources(self) -> dict[Area, tuple[Area, Kind]]:
        """For each cell of a new lane, the old place of the cell that it was made from."""
        found = {}
        for slide in (slide for slide in self._changes.slides if slide.table):
            for new, lane in slide.new_lanes():
                for line in slide.band:
                    cell, source = (
                        Area.cell(slide.sheet, *slide.position(n, line)) for n in (new, lane.source)
                    )
                    found[cell] = source, lane.kind
        return found

    def _value(self, cell: Area) -> object:
        """What a cell holds after the edit, as far as that is known."""
        cell = self._document.spelt(cell)
        if cell in self._calculated or cell in self._changes.values:
            return self._calculated[cell] if cell in self._calculated else self._changes.values[cell]
        return self._kept_value(cell) if cell.sheet in self._titles else UNKNOWN

    def _kept_value(self, cell: Area) -> object:
        """What a cell holds after the slides, before any value is set."""
        for slide in self._follower.slides_over(cell):
            lane, line = slide.lane_and_line(corner(cell))
            if line in slide.band:
                if lane > slide.new_last or slide.lanes[lane - slide.first].kind in (Kind.ADDED, Kind.EMPTY):
                    return None
                cell = Area.cell(cell.sheet, *slide.position(slide.lanes[lane - slide.first].source, line))
                break
        return self._document.value(cell)

    def _set_values(self) -> None:
        covered = self._covered_cells()
        for cell, value in self._changes.values.items():
            if cell in covered:
                continue
            sheet, is_new = self._document.sheet(cell.sheet), cell in self._sources
            formula, is_label = sheet.formula(corner(cell)), cell in self._changes.labels
            if is_label and not is_new and label(self._kept_value(cell)) == label(value):
                if cell in self._unlinked:
                    self._keep_label_formula(cell, value)
                continue
            self._document.write(cell, value)
            if is_new or self._kept_value(cell) != value:
                self._changed.add(cell)
            if is_label:
                self._keep_label_formula(cell, value)
            elif formula and not is_new:
                self._remarks.add(Remark.REPLACED, cell, formula)

    def _covered_cells(self) -> set[Area]:
        """The cells of each merge but its first, which must stay empty."""
        found = set()
        for title in {cell.sheet for cell in self._changes.values}:
            for entry in self._document.sheet(title).root.iter(f"{MAIN}mergeCell"):
                if merged := Area.on(title, entry.get("ref", "")):
                    found |= {Area.cell(title, *at) for at in positions(merged) if at != corner(merged)}
        return found

    def _keep_label_formula(self, cell: Area, value: object) -> None:
        """A period's name gets the formula that stood in its place, or its neighbour's, if that gives it."""
        source = self._sources[cell][0] if cell in self._sources else None
        neighbour = self._filled(source, cell) if source in self._old and source else None
        for formula in filter(None, (self._old.get(cell), neighbour)):
            if label(simple_value(formula, cell.sheet, self._value)) == label(value):
                self._document.sheet(cell.sheet).set_formula(corner(cell), formula)
                self._document.write(cell, value, keeps_formula=True)
                self._proven.add(cell)
                return
        if neighbour:
            self._remarks.add(Remark.NOT_FILLED, cell)
        elif cell in self._unlinked and cell in self._old:
            self._remarks.add(Remark.REPLACED, cell, self._old[cell])

    def _filled(self, source: Area, cell: Area) -> str:
        """The formula of a cell in a new lane, as filling it from its source gives it."""
        followed, new = self._followed[source], self._follower.place_of(source)
        if new is None or followed.text is None or followed.has_values:
            formula, new = self._old[source], source
        else:
            formula = followed.text
        filled = formulas.filled(formula, cell.top - new.top, cell.left - new.left)
        if cell.left == source.left == new.left and self._follower.place_of(source):
            return filled
        return formulas.rewritten(filled, lambda token: self._next_column(token, cell))

    def _next_column(self, token: formulas.Token, cell: Area) -> str | None:
        """In a new column, a reference to one period's column of an Excel Table names the next period's."""
        if not isinstance(token, formulas.Structured) or len(token.columns) != 1:
            return None
        if not (table := self._document.table_of(token, cell)):
            return None
        headers = [header.casefold() for header in table.columns]
        name = token.columns[0].casefold()
        column = table.area.left + headers.index(name) + 1 if name in headers else cell.left
        slides = (slide for slide in self._follower.slides_over(table.area) if slide.is_across)
        if any(slide.first < column <= cell.left or name not in headers for slide in slides):
            return token.naming((table.columns[min(column, table.area.right) - table.area.left],))
        return None

    def _fill_new_lanes(self, slide: Slide) -> None:
        """A repeated input keeps its formula only where that is sure to give the repeated value."""
        sheet = self._document.sheet(slide.sheet)
        for cell, (source, kind) in self._sources.items():
            if not overlap(slide.area, cell):
                continue
            is_input = source in self._changes.inputs
            if is_input:
                self._inputs.add(cell)
            if cell in self._changes.values or source not in self._old or kind is Kind.EMPTY:
                continue
            formula = self._filled(source, cell)
            if not is_input:
                sheet.set_formula(corner(cell), formula)
                self._disturbed.add(cell)
            elif kind is not Kind.REPEATED:
                sheet.set_value(corner(cell), None)
            elif self._repeats_its_source(source, cell, formula):
                sheet.set_formula(corner(cell), formula)
            else:
                sheet.freeze(corner(cell))
                self._remarks.add(Remark.NOT_FILLED, cell)

    def _repeats_its_source(self, source: Area, cell: Area, formula: str) -> bool:
        """Whether a filled formula reads the very cells that its source does, or else their repeats."""
        followed, new = self._followed[source], self._follower.place_of(source)
        if new is None or followed.text is None or followed.has_values or followed.is_disturbed:
            return False
        if any(word in formula.upper() for word in ("ROW(", "COLUMN(", "OFFSET(", "INDIRECT(")):
            return False
        pairs = zip(
            self._dependence.reads(followed.text, new), self._dependence.reads(formula, cell), strict=True
        )
        return all(theirs == ours or self._is_repeat(ours, theirs) for theirs, ours in pairs)

    def _is_repeat(self, cell: Area, of: Area) -> bool:
        source, kind = self._sources.get(cell, (cell, Kind.KEPT))
        is_copy = kind is Kind.REPEATED and self._follower.place_of(source) == of
        return is_copy and cell not in self._changes.values

    def _settle(self) -> None:
        """Deal with the formulas whose saved values may no longer be right."""
        reads: dict[Area, list[Area]] = {}
        texts: dict[Area, str] = {}
        for title in self._titles:
            sheet = self._document.sheet(title)
            blocks = {corner(block.area): block.area for block in sheet.blocks()}
            for at, formula in sheet.formulas().items():
                cell = Area.cell(title, *at)
                if cell in self._proven:
                    continue
                area = blocks.get(at, cell)
                reads[area], texts[area] = self._dependence.reads(formula, cell), formula
                if cell in self._disturbed or self._dependence.uses_disturbed_name(formula):
                    self._disturbed.add(area)
                if self._reads_moved_cells(reads[area]):
                    self._disturbed.add(area)
                if area != cell and any(Area.cell(title, *each) in self._inputs for each in positions(area)):
                    self._inputs.add(cell)
        found = unsettled(reads, self._disturbed, self._changed, self._inputs)
        others = []
        for area in found:
            if Area.cell(area.sheet, *corner(area)) in self._inputs:
                self._freeze(area, Remark.FROZEN, texts[area])
            else:
                others.append(area)
        self._recalculate({area: texts[area] for area in others})

    def _is_stale(self, formula: str, sheet: str) -> bool:
        areas = self._dependence.reads(formula, Area.cell(sheet, 0, 0))
        return any(self._changed.meets(area) or self._follower.slides_over(area) for area in areas)

    def _reads_moved_cells(self, areas: list[Area]) -> bool:
        """A formula that may read anywhere on a sheet, as OFFSET does, cannot be made to follow."""
        return any(area == whole_sheet(area.sheet) and self._follower.slides_over(area) for area in areas)

    def _recalculate(self, found: dict[Area, str]) -> None:
        """No saved value that may be wrong is kept, since Protected View and previews would show it."""
        self._calculated = dict.fromkeys(found, UNKNOWN)
        for cell, formula in sorted(found.items()):
            value = self._calculated[cell] = simple_value(formula, cell.sheet, self._value)
            sheet = self._document.sheet(cell.sheet)
            stored = self._document.stored(value) if cell.size == 1 else None
            for at in positions(cell):
                sheet.set_value(at, stored if isinstance(stored, int | float | str) else None, True)
            if isinstance(value, Unreadable):
                self._remarks.add(Remark.CALCULATED, cell)
        if found:
            recalculate_on_opening(self._document.package)
