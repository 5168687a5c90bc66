"""A test with a parameter `seed` runs its first seeds by default. The others belong to `-m sweep`."""

import datetime
from collections import defaultdict

import pytest

QUICK_SHARE = 0.2
FEWEST_QUICK_SEEDS = 2


@pytest.hookimpl(tryfirst=True)  # before -m chooses
def pytest_collection_modifyitems(items):
    by_test = defaultdict(list)
    for item in items:
        if hasattr(item, "callspec") and "seed" in item.callspec.params:
            by_test[item.path, item.originalname].append(item)
    for cases in by_test.values():
        seeds = list(dict.fromkeys(case.callspec.params["seed"] for case in cases))
        later = set(seeds[max(FEWEST_QUICK_SEEDS, round(QUICK_SHARE * len(seeds))) :])
        for case in cases:
            if case.callspec.params["seed"] in later:
                case.add_marker(pytest.mark.sweep)


@pytest.fixture(autouse=True)
def _today(monkeypatch):
    """Periods that are over get a warning, which must not come to a test as time goes by."""
    monkeypatch.setattr("xlplan.inputs.propose.history.today", lambda: datetime.date(2020, 1, 1))
