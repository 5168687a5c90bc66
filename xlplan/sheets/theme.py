"""The colours and styles that all our sheets share."""

from xlplan.sheets.sheet import Style

NAVY = "#1F3A5F"
BLUE = "#2F6DB5"
GREEN = "#2E8B6A"
AMBER = "#D98E04"
RED = "#B3261E"
GREY = "#66707C"
LINE = "#D9DEE5"
WHITE = "#FFFFFF"
PALE_BLUE = "#EAF0F8"
PALE_GREEN = "#E3F3EB"
PALE_RED = "#FBE3E1"
PALE_YELLOW = "#FFF8DC"
PALE_AMBER = "#FFDF9E"

TITLE = Style(bold=True, size=16, color=NAVY, valign="center")
HEADING = Style(bold=True, size=12, color=NAVY, rule=NAVY, valign="bottom")
NOTE = Style(color=GREY, wrap=True, valign="top", align="left")
HEADER = Style(bold=True, color=WHITE, fill=NAVY, wrap=True, valign="center")
BODY = Style(rule=LINE, valign="center")
TOTAL = Style(bold=True, fill=PALE_BLUE, rule=NAVY)
INPUT = Style(fill=PALE_YELLOW, rule=LINE)
GOOD = Style(color="#17593F", fill=PALE_GREEN, bold=True)
CAUTION = Style(color="#5C3B00", fill=PALE_AMBER, bold=True)
BAD = Style(color=RED, fill=PALE_RED, bold=True)
CHOSEN = Style(fill=PALE_GREEN)
WARNING = Style(color="#7A4F00", fill=PALE_YELLOW, rule=WHITE)
ALERT = Style(color=RED, fill=PALE_RED)

CHART_GREEN = "#6DBE9B"
CHART_BLUE = "#86B1E3"
CHART_PALE = "#D5E2F3"
CHART_GREY = "#A9B2BD"
