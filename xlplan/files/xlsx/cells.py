"""The cells of an .xlsx or .xlsm file, streamed.

openpyxl's reader is not used: it parses all of a workbook's text before the first cell, which takes seconds
beside a large sheet of the user's, and it cannot tell a formula without a stored value from a blank.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import IO

from xlplan.files.xlsx import markup
from xlplan.files.xlsx.archive import open_archive, refusing_damage
from xlplan.files.xlsx.cell_styles import CellStyles
from xlplan.files.xlsx.marked import tabs, workbook_part
from xlplan.files.xlsx.package import Package
from xlplan.files.xlsx.sheet_cells import SheetCells
from xlplan.files.xlsx.strings import SharedStrings
from xlplan.inputs import limits
from xlplan.inputs.cells import Cell, Concealed
from xlplan.inputs.fingerprint import Fingerprint, Tally
from xlplan.model.diagnostic import Diagnostic

_PIECE = 2**15
_LIBRARIES_CALC_ID = "124519"  # what XlsxWriter and openpyxl write; a spreadsheet program puts its own
_SIGNS_OF_CONTENT = (b"<v", b"<f", b"<is", b"<!", b"</sheetData")
_CELLS_BEFORE_COUNTING = 50_000  # more than a glance at a sheet reads


class XlsxWorkbook:
    """An `inputs.cells.Workbook`. Its calls raise `InputError` if the file is damaged or too large."""

    def __init__(self, content: bytes) -> None:
        self.content = content  # the workbook that results go into
        self.doubts: tuple[Diagnostic, ...] = ()  # about the file itself
        self._concealed: dict[str, Concealed] = {}  # of the sheets that have been read to their end
        self.fingerprints: dict[str, Fingerprint | None] = {}  # likewise
        with refusing_damage():
            self._package = package = Package(open_archive(content))
            self._book = workbook_part(package)
            worksheets = {each.part for each in package.relations(self._book) if each.kind == "worksheet"}
            own = (tab for tab in tabs(package) if tab.part in worksheets and not tab.role)
            self._parts = {tab.name: tab.part for tab in own}
            self._results = {
                tab.role: tab.part for tab in tabs(package) if tab.part in worksheets and tab.role
            }

    def sheet_names(self) -> Sequence[str]:
        return list(self._parts)

    def rows(self, sheet: str) -> Iterator[tuple[int, Sequence[Cell]]]:
        with refusing_damage(), self._package.open(self._parts[sheet]) as stream:
            reader = SheetCells(self._strings, self._styles, self._was_never_opened())
            cells_read, is_counted, tally = 0, False, Tally(sheet)
            for number, cells in reader.rows(_pieces(stream, sheet)):
                cells_read += len(cells) - cells.count(None)
                if cells_read > _CELLS_BEFORE_COUNTING and not is_counted:
                    self._check_cell_count(sheet)
                    is_counted = True
                tally.add(number, cells)
                yield number, cells
            self._concealed[sheet], self.fingerprints[sheet] = reader.concealed, tally.fingerprint()

    def has_result(self, role: str) -> bool:
        return role in self._results

    def result_rows(self, role: str) -> Iterator[tuple[int, Sequence[Cell]]]:
        """Those of one of our own sheets."""
        with refusing_damage(), self._package.open(self._results[role]) as stream:
            yield from SheetCells(self._strings, self._styles, False).rows(_pieces(stream, role))

    def is_hidden(self, sheet: str) -> bool:
        listed = markup.members(self._package.xml(self._book), "sheets")
        return any(each.get("name") == sheet and each.get("state", "visible") != "visible" for each in listed)

    def concealed(self, sheet: str) -> Concealed:
        if sheet not in self._concealed:
            for _ in self.rows(sheet):
                pass
        with refusing_damage():
            return self._concealed[sheet]._replace(comments=self._comments(sheet))

    def _comments(self, sheet: str) -> tuple[tuple[str, str], ...]:
        part = self._package.related(self._parts[sheet], "comments")
        if not part or part not in self._package or self._package.size(part) > limits.MAX_INDEX_BYTES:
            return ()
        comments = markup.members(self._package.xml(part), "commentList")
        return tuple((comment.get("ref", ""), "".join(comment.itertext())) for comment in comments)

    def _check_cell_count(self, sheet: str) -> None:
        """Counting is far quicker than reading up to the limit."""
        cells = 0
        with self._package.open(self._parts[sheet]) as stream:
            for piece in _pieces(stream, sheet):
                cells += piece.count(b"<v>") + piece.count(b"<is>")
                if cells > limits.MAX_CELLS:
                    raise limits.too_many_cells(sheet)

    def _setting(self, element: str, attribute: str) -> str | None:
        found = markup.find(self._package.xml(self._book), element)
        return None if found is None else found.get(attribute)

    def _was_never_opened(self) -> bool:
        """Whether a library wrote the workbook and left its formulas for Excel to calculate."""
        is_due = markup.is_true(self._setting("calcPr", "fullCalcOnLoad"))
        return is_due and self._setting("calcPr", "calcId") == _LIBRARIES_CALC_ID

    @cached_property
    def _strings(self) -> SharedStrings:
        part = self._package.related(self._book, "sharedStrings")
        if part not in self._package:
            return SharedStrings(None)
        limits.check_size(self._package.size(part), limits.MAX_PARSED_BYTES, "The workbook's text")
        with self._package.open(part) as stream:
            return SharedStrings(stream)

    @cached_property
    def _styles(self) -> CellStyles:
        part = self._package.related(self._book, "styles")
        styles = self._package.xml(part) if part else None
        return CellStyles(styles, markup.is_true(self._setting("workbookPr", "date1904")))


def _pieces(stream: IO[bytes], sheet: str) -> Iterator[bytes]:
    """A sheet's XML, less the stretches of rows that hold only formatting."""
    rest, kept = b"", 0
    while chunk := stream.read(_PIECE):
        text = rest + chunk
        cut = text.rfind(b'<row r="', 1)
        if cut < 0:
            cut = len(text)
        piece, rest = text[:cut], text[cut:]
        is_whole_rows = bool(rest) and piece.startswith(b'<row r="')
        if not is_whole_rows or any(sign in piece for sign in _SIGNS_OF_CONTENT):
            kept += len(piece)
            limits.check_size(kept, limits.MAX_PARSED_BYTES, f"Unpacked, the sheet {sheet}")
            yield piece
    yield rest
