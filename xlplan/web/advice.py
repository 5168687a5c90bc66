"""The reader's advice is worded for the command line. This words it for the page."""

from __future__ import annotations

import re

_ANSWER = re.compile(r'--read "(.+?)=([^"=]+)"')
_CONTROLS = {
    "--with": "Add files",
    "--costs": "Add files",
    "--previous": "Add files",
    "--period": "Period length under Options",
    "--forecast": "Periods to forecast under Options",
    "--accept": "Confirm the reading",
    "--time-limit": "Seconds for each item",
    "--total-time-limit": "Seconds for all items",
}
_FLAG = re.compile(rf"(?<= )(?:{'|'.join(_CONTROLS)})\b")


def parts(message: str) -> list[str | dict[str, str]]:
    """Text, and between it each answer that the message suggests, which the page makes a button."""
    text, *rest = _ANSWER.split(message.replace('In --read "', 'In the answer "'))
    found: list[str | dict[str, str]] = [text]
    for key, choice, after in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
        found += [{"key": key, "choice": choice}, after]
    return [_reworded(part) if isinstance(part, str) else part for part in found if part]


def _reworded(text: str) -> str:
    return _FLAG.sub(lambda flag: _CONTROLS[flag[0]], text)
