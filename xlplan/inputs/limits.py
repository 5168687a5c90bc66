"""How much xlplan reads. Each limit is far above real use, and docs/your-workbook.md states them."""

from __future__ import annotations

from xlplan.inputs.reading import Fault, InputError

MAX_PERIODS = 2_000
MAX_ITEMS = 10_000
MAX_ITEM_PERIODS = 1_000_000  # the periods of all items together
MAX_CELLS = 5_000_000  # filled cells on the input sheets together
MAX_LABELS = 20_000  # of parameters, on one sheet
MAX_STEPS = 50  # price breaks, or remanufacturing tiers
MAX_WHAT_IFS = 20
MAX_WHAT_IF_VALUES = 20  # of one parameter
MAX_SECONDS = 1_000_000  # as a time limit
MAX_FAULTS = 200  # listed one by one

# How far the reader looks into a sheet that is not named as an input.
GLANCE_ROWS = 100
GLANCE_CELLS = 10_000

MEGABYTE = 2**20
MAX_FILE_BYTES = 200 * MEGABYTE
MAX_TEXT_BYTES = 100 * MEGABYTE  # a CSV file
MAX_UNPACKED_BYTES = 2_000 * MEGABYTE
MAX_PARSED_BYTES = 400 * MEGABYTE  # the XML of one input sheet, or of the workbook's shared text
MAX_INDEX_BYTES = 20 * MEGABYTE  # the XML that lists the sheets, or the styles
MAX_TAGS = 25_000_000  # in the XML of one input sheet, but for rows that hold only formatting
MAX_PARTS = 20_000  # the files inside a workbook


def too_large(what: str, sheet: str | None = None) -> InputError:
    remedy = "Keep only what is needed for the plan, or split it over several files."
    return InputError([Fault(f"{what}, which is more than xlplan reads. {remedy}", sheet)])


def too_many_cells(sheet: str) -> InputError:
    return too_large(f"The input has over {MAX_CELLS:,} cells", sheet)


def check_size(size: int, limit: int, what: str) -> None:
    if size > limit:
        raise too_large(f"{what} is over {limit // MEGABYTE:,} MB")
