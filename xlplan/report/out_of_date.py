"""Make a line of a result sheet say that the plan is out of date, once an input has changed."""

from __future__ import annotations

from collections.abc import Sequence

from xlplan.inputs.fingerprint import Fingerprint
from xlplan.report import roles
from xlplan.sheets import theme
from xlplan.sheets.sheet import Area, Formula, Highlight, Sheet, Style, column_letters, sheet_prefix

OUT_OF_DATE = "Out of date: an input has changed since this plan was made. Solve again before you act on it."

_BANNER_ROW = 1
_LONGEST_LITERAL = 120  # Excel takes 255 characters in a formula's text, and each may count twice
_LONGEST_BANNER = 3000  # and 8,192 in a formula
_UNSEEN = Style(number_format=";;;")


def watch(summary: Sheet, followers: Sequence[Sheet], fingerprints: Sequence[Fingerprint]) -> None:
    """The tests stand unseen beside the Summary's banner. The followers' top lines go by it."""
    if not fingerprints:
        return
    tests = [Formula(f"=IFERROR({each.has_changed},1)", 0) for each in fingerprints]  # a deleted sheet too
    column = len(summary.widths)
    cells = Area(_BANNER_ROW, column + 1, _BANNER_ROW, column + len(tests))
    _follow(summary, f"SUM({cells.address})", tests)
    for sheet in followers:
        _follow(sheet, f"{sheet_prefix(roles.SUMMARY)}{column_letters(column)}{_BANNER_ROW + 1}")
        sheet.refers_to = (*sheet.refers_to, roles.SUMMARY)


def _follow(sheet: Sheet, changes: str, more: Sequence[Formula] = ()) -> None:
    row, column = sheet.rows[_BANNER_ROW], len(sheet.widths)
    text, flag = str(row[0])[:_LONGEST_BANNER], f"${column_letters(column)}${_BANNER_ROW + 1}"
    pieces = [text[at : at + _LONGEST_LITERAL] for at in range(0, len(text), _LONGEST_LITERAL)]
    literal = "&".join('"' + piece.replace('"', '""') + '"' for piece in pieces)
    row[0] = Formula(f'=IF({flag}>0,"{OUT_OF_DATE}",{literal})', text)
    row += [None] * (column - len(row))
    row += [Formula(f"={changes}", 0), *more]
    sheet.styles.append((Area(_BANNER_ROW, column, _BANNER_ROW, len(row) - 1), _UNSEEN))
    sheet.highlights.append(Highlight(Area(_BANNER_ROW, 0, _BANNER_ROW, column - 1), f"={flag}>0", theme.BAD))
    sheet.print_area = sheet.print_area or Area(0, 0, len(sheet.rows) - 1, column - 1)
