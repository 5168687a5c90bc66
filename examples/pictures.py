"""The manual's pictures of sheets, as LibreOffice prints them."""

import subprocess
import tempfile
from pathlib import Path

from PIL import Image, ImageOps

from tests import libreoffice
from tests.manual import DOCS, tutorial_workbook
from xlplan.files.convert import Job, convert
from xlplan.files.template import make_template

_DOTS_AN_INCH = 130
_ABOVE_THE_FOOTER = 0.92
_MARGIN = 16


def draw_pictures() -> None:
    draw(make_template(example="year"), "year.xlsx", {"Summary": ("summary.png", 0.72)})
    lesson = {
        "Periods": ("tutorial/periods.png", 0.32),
        "Summary": ("tutorial/summary.png", _ABOVE_THE_FOOTER),
        "Schedule": ("tutorial/schedule.png", _ABOVE_THE_FOOTER),
    }
    draw(tutorial_workbook(), "plan.xlsx", lesson)
    draw(tutorial_workbook("Rule", "Your label"), "plan.xlsx", {"Summary": ("tutorial/doubt.png", 0.228)})


def draw(workbook: bytes, name: str, pictures: dict[str, tuple[str, float]]) -> None:
    """Solve the workbook. `pictures` gives each sheet's file, and the share of its first page to show."""
    with tempfile.TemporaryDirectory() as folder:
        solved = Path(folder, name)
        solved.write_bytes(convert(Job(name, workbook)).workbook)
        [pdf] = libreoffice.convert([solved], folder, "pdf")
        text = subprocess.run(["pdftotext", "-layout", pdf, "-"], capture_output=True, text=True, check=True)
        footers = [page.strip().splitlines()[-1].split("  ")[0] for page in text.stdout.split("\f")[:-1]]
        for sheet, (file, share) in pictures.items():
            number = str(footers.index(sheet) + 1)
            command = ["pdftoppm", "-png", "-singlefile", "-r", str(_DOTS_AN_INCH), "-f", number]
            subprocess.run([*command, pdf, Path(folder, "page")], check=True)
            _trimmed(Image.open(Path(folder, "page.png")), share).save(DOCS / file, optimize=True)


def _trimmed(page: Image.Image, share: float) -> Image.Image:
    top = page.crop((0, 0, page.width, round(page.height * share)))
    inked = top.crop(ImageOps.invert(top).getbbox())
    return ImageOps.expand(inked, _MARGIN, "white").quantize(128)
