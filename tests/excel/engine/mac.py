"""xlwings' macOS engine, over a stand-in for appscript that knows only the words of Excel's dictionary."""

import datetime
import os
import tempfile
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, reduce
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import xlwings
from openpyxl.utils.datetime import to_excel
from xlwings import constants
from xlwings.utils import rgb_to_int

from tests.excel.engine import mac_words as words
from tests.excel.engine.base import Collection, ExcelError, Part, as_imported, load_xlwings_engine
from tests.excel.engine.cells import ERRORS, Range
from tests.excel.engine.model import Workbook, Worksheet


class CommandError(Exception):
    pass


@dataclass(frozen=True)
class Keyword:
    name: str


class Keywords:
    def __getattr__(self, name):
        return Keyword(name)


def _camel(word):
    return word.removesuffix("_object").title().replace("_", "")


def _path(word):
    return words.WINDOWS_NAMES.get(word, _camel(word)).split(".")


def _member(part, word):
    if isinstance(part, Collection):
        return [_member(item, word) for item in part]
    if isinstance(part, Range) and word in ("value", "value2", "string_value"):
        rows = part.block({"value": _value, "value2": _value2, "string_value": _shown}[word])
        return rows if part.Count == 1 else list(rows[0]) if len(rows) == 1 else list(map(list, rows))
    found = reduce(getattr, _path(word), part)
    if word in ("chart_objects", "pictures", "pivot_tables", "series_collection"):
        return found()
    if word in words.ENUMERATED and found is not None:
        return next(
            Keyword(name) for name in words.ENUMERATED[word] if words.WINDOWS_CONSTANTS[name] == found
        )
    if word == "visible" and isinstance(part, Worksheet):
        return Keyword("sheet_visible" if found == -1 else "sheet_hidden")
    return Keyword("missing_value") if found is None else found


def _value(value, number_format):
    if isinstance(value, datetime.datetime):
        return value
    plain = _value2(value, number_format)
    return round(plain, 4) if "$" in number_format and isinstance(plain, float) else plain


def _value2(value, number_format):
    if value is None or value in ERRORS:
        return Keyword("missing_value") if value else ""
    if isinstance(value, datetime.date | datetime.time):
        return float(to_excel(value))
    return float(value) if type(value) is int else value


def _shown(value, number_format):
    return "" if value is None else str(value)


def _for_windows(value):
    if isinstance(value, Keyword):
        assert value.name in words.KEYWORDS, f"Excel for Mac has no {value.name}"
        return words.WINDOWS_CONSTANTS[value.name]
    if isinstance(value, Reference):
        return value.find()
    return rgb_to_int(value) if isinstance(value, tuple) else value


def _having(part, code):
    """The part, if its class has the property with this code."""
    name = type(part).__name__
    if name in words.CODES_BY_CLASS and code not in words.CODES_BY_CLASS[name]:
        raise ExcelError(f"{name} has no property {code}")
    return part


class Reference:
    """As in appscript, it only describes an object, which is looked for anew at each command."""

    def __init__(self, excel, find, owner=None, word=None, code=None):
        self.excel, self.find, self.owner, self.word, self.code = excel, find, owner, word, code
        self.AS_appdata = excel

    @property
    def AS_aemreference(self):
        """The layer below appscript, where a property is named by its code."""
        return SimpleNamespace(property=lambda code: self._inner(words.WORDS_BY_CODE[code], code))

    def _inner(self, word, code):
        return Reference(self.excel, lambda: _member(_having(self.find(), code), word), self, word, code)

    def __getattr__(self, word):
        if word in ("before", "after", "end"):
            return Reference(self.excel, self.find, self, word)
        if word in words.PARAMETERS and word not in words.CODES:
            return lambda *args, **named: self._send(word, args, named)
        assert word in words.CODES, f"Excel for Mac has no {word}"
        return self._inner(word, words.CODES[word])

    def __getitem__(self, key):
        def find():
            if self.word == "cells":
                return self.owner.find().Range(key)
            if self.word == "rows":
                return self.owner.find().Range(key if isinstance(key, str) else f"A{key}")
            return self.owner.find()(1, key) if self.word == "columns" else self.find()(key)

        return Reference(self.excel, find)

    def ID(self, key):
        return Reference(self.excel, lambda: self.owner.find().Axes(*divmod(key, 10)))

    def _send(self, command, args, named):
        assert set(named) <= words.PARAMETERS[command], f"{command} takes no {named}"
        try:
            self.excel.note_call(_path(self.word if command in ("get", "set") else command)[0])
            handler = getattr(type(self), f"_{command}", None)
            if handler:
                return handler(self, *args, **named)
            return getattr(self.find(), _path(command)[0])(*args, *named.values())
        except (ExcelError, AttributeError) as error:
            raise CommandError(str(error)) from error

    def _to(self, part):
        return Reference(self.excel, lambda: part)

    def _get(self):
        found = self.find()
        if isinstance(found, Collection):
            found = [self._to(item) for item in found]
        return Keyword("missing_value") if found == [] else found

    def _set(self, value):
        *path, last = _path(self.word)
        owner = _having(self.owner.find(), self.code)
        setattr(reduce(getattr, path, owner), last, _for_windows(value))

    def _exists(self):
        try:
            return isinstance(self.find(), Part)
        except ExcelError:
            return False

    def _count(self, each):
        part = self.find()
        if each.name in ("row", "column"):
            part = part.Cells if isinstance(part, Worksheet) else part
        return _member(part, "series_collection" if each.name == "series" else f"{each.name}s").Count

    @property
    def properties(self):
        self.excel.note_call("Properties")
        return lambda: SimpleNamespace(get=lambda keyword: _member(self.find(), keyword.name))

    def _make(self, new, at, with_properties=None):
        given = {keyword.name: _for_windows(value) for keyword, value in (with_properties or {}).items()}
        assert {new.name, *given} <= words.KEYWORDS
        place = at.find()
        frame = [given.get(word) for word in ("left_position", "top", "width", "height")]
        if new.name == "worksheet":
            return self._to(place.Parent.add_sheet(place.Index - (at.word == "before")))
        if new.name == "named_item":
            assert isinstance(place, Workbook)
            return self._to(place.add_name(given["name"], given["references"]))
        if new.name == "format_condition":
            return self._to(place.FormatConditions.Add(given["format_condition_type"], given["formula_1"]))
        if new.name == "chart_object":
            return self._to(place.ChartObjects().Add(*frame))
        if new.name == "picture":
            file = "/".join(given["file_name"].rsplit(":", 1))
            kept = given["link_to_file"], given["save_with_document"]
            return self._to(place.Shapes.AddPicture(file, *kept, *frame))
        assert new.name == "series"
        place.series.NewSeries().Values = given["series_values"]
        return None

    def _add_data_validation(self, type, formula1):
        self.find().Add(_for_windows(type), formula1)

    def _get_address(self, row_absolute=True, column_absolute=True, external=False):
        return self.find().GetAddress(external=external)

    def _get_border(self, which_border):
        return self._to(self.find().Borders(_for_windows(which_border)))

    def _get_international(self, data_type):
        assert data_type.name in words.KEYWORDS
        index = getattr(constants.ApplicationInternational, f"xl{_camel(data_type.name)}")
        return self.find().GetInternational(index)

    def _get_has_axis(self, axis_type, axis_group, axis_exists=True):
        return self.find().has_axis(_for_windows(axis_type), _for_windows(axis_group))

    _set_has_axis = _get_has_axis

    def _get_axis(self, axis_type, which_axis):
        key = _for_windows(axis_type) * 10 + _for_windows(which_axis)
        return SimpleNamespace(AS_aemreference=SimpleNamespace(_key=key))

    def _clear_formats(self):
        raise ExcelError("this command is for the parts of a chart")

    def _autofit(self):
        self.find().Rows.AutoFit()

    def _autofilter_range(self, field):
        self.find().AutoFilter(field)


@cache
def engine_module():
    reference = SimpleNamespace(CommandError=CommandError, Reference=lambda excel, reference: reference)
    mactypes = SimpleNamespace(Alias=lambda folder: SimpleNamespace(hfspath=folder))
    appscript = SimpleNamespace(k=Keywords(), its=None, mactypes=mactypes, reference=reference)
    modules = {name: mock.MagicMock() for name in ("aem", "osax", "psutil")}
    engine = load_xlwings_engine(
        "_xlmac", modules | {"appscript": appscript, "appscript.reference": reference}
    )
    engine.App.pid = 1
    return engine


@contextmanager
def connected(excel):
    """The stand-in's workbook as an xlwings Book."""
    engine = engine_module()

    def display_alert(title, message, buttons, as_):
        excel.alerts.append(message)
        return {Keyword("button_returned"): "OK"}

    engine.osax.OSAX.return_value.display_alert = display_alert
    with (
        as_imported({"appscript": engine.appscript}),
        tempfile.TemporaryDirectory() as home,
        mock.patch.dict(os.environ, HOME=home, USERPROFILE=home),
    ):
        Path(home, "Library/Containers/com.microsoft.Excel/Data").mkdir(parents=True)
        app = engine.App(xl=Reference(excel, lambda: excel))
        yield xlwings.Book(impl=engine.Book(app, excel.book.Name))
