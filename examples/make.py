"""Rewrite the ready workbooks in templates/ and examples/: `python -m examples.make [--pictures]`."""

import sys
from pathlib import Path

from xlplan.examples import EXAMPLES
from xlplan.files.convert import Job, convert
from xlplan.files.template import make_template
from xlplan.files.xlsx.graft import unselect
from xlplan.inputs.reading import ReadOptions

ROOT = Path(__file__).parent.parent


def ready_workbooks() -> dict[Path, bytes]:
    workbooks = {ROOT / "templates" / "plan.xlsx": unselect(make_template())}
    for name, example in EXAMPLES.items():
        path = ROOT / "examples" / f"{name}.xlsx"
        workbooks[path] = unselect(make_template(example=name))
        earlier = path.with_name(f"{example.previous}.solved.xlsx")
        options = ReadOptions(previous=(workbooks[earlier], earlier.name) if example.previous else None)
        job = Job(path.name, workbooks[path], options=options)
        workbooks[path.with_suffix(".solved.xlsx")] = convert(job).workbook
    return workbooks


if __name__ == "__main__":
    for path, content in ready_workbooks().items():
        path.write_bytes(content)
    if "--pictures" in sys.argv:
        from examples.pictures import draw_pictures

        draw_pictures()
