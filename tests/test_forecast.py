"""The forecast of one series, on histories whose true mean and spread are known."""

import numpy as np
import pytest

from xlplan.forecast import HistoryTooShort, common_history, forecast, least_history
from xlplan.forecast.methods import candidates


def deviation(made, window):
    return np.hypot.reduce(np.multiply(made.values, made.errors)[:window])


def test_a_constant_history_goes_on_without_error():
    made = forecast([40] * 30, 5, season=12, lead=2)
    assert made.values == pytest.approx([40] * 5)
    assert made.errors == pytest.approx([0] * 5, abs=1e-9)
    assert made.method == "smoothed level"


def test_a_steady_item_gets_its_mean_and_its_spread():
    rng = np.random.default_rng(1)
    made = [forecast(rng.normal(100, 20, 80), 1) for _ in range(30)]
    assert np.mean([each.values[0] for each in made]) == pytest.approx(100, rel=0.02)
    assert np.mean([each.errors[0] for each in made]) == pytest.approx(0.2, rel=0.1)


def test_a_trend_is_followed():
    made = forecast(50 + 3 * np.arange(36) + np.random.default_rng(2).normal(0, 2, 36), 3)
    assert made.values == pytest.approx([158, 161, 164], rel=0.05)
    assert made.values[0] < made.values[1] < made.values[2]
    assert "trend" in made.method


@pytest.mark.parametrize(("season", "length"), [(4, 14), (7, 45), (12, 41), (52, 130)])
def test_seasons_come_again_in_their_place(season, length):
    mean = 200 + 120 * np.sin(2 * np.pi * np.arange(length + 2 * season) / season)
    made = forecast(np.random.default_rng(3).normal(mean[:length], 5), 2 * season, season=season)
    assert made.values == pytest.approx(mean[length:], abs=25)
    assert "seasons" in made.method


def test_a_season_without_sales_does_not_spoil_the_level():
    year = [0, 0, 0, 0, 50, 100, 100, 50, 0, 0, 0, 0]
    assert forecast(year * 3, 12, season=12).values == pytest.approx(year, abs=8)


def test_an_intermittent_item_gets_its_rate_and_not_its_last_value():
    rng = np.random.default_rng(4)
    made = [forecast(10 * (rng.random(104) < 0.2), 1, season=52, lead=1) for _ in range(40)]
    assert np.mean([each.values[0] for each in made]) == pytest.approx(2, rel=0.15)
    assert np.mean([deviation(each, 1) for each in made]) == pytest.approx(4, rel=0.15)
    assert all(each.method.startswith("intermittent") for each in made)


def test_a_new_item_is_not_dragged_down_by_the_time_before_it():
    made = forecast([0] * 90 + [28, 33, 30, 27, 32, 31, 29, 30, 31, 29], 2, season=52)
    assert made.values == pytest.approx([30, 30], abs=1.5)
    assert made.errors[0] < 0.2


def test_the_error_is_that_of_the_whole_lead_time():
    """Where the level wanders, misses pile up, and those of single periods understate them."""
    rng, misses, promised, by_single_periods = np.random.default_rng(5), [], [], []
    for _ in range(80):
        sold = 500 + np.cumsum(rng.normal(0, 10, 85))
        made = forecast(sold[:80], 5, lead=4)
        misses.append(sum(made.values) - sold[80:].sum())
        promised.append(deviation(made, 5))
        by_single_periods.append(deviation(forecast(sold[:80], 5), 5))
    assert np.mean(promised) == pytest.approx(np.std(misses), rel=0.25)
    assert np.mean(by_single_periods) < 0.5 * np.std(misses)


def test_a_back_test_does_not_see_ahead():
    sold = np.random.default_rng(6).poisson(30, 60).astype(float)
    changed = np.concatenate([sold[:40], 5 * sold[40:]])
    one, other = (candidates(each, 12, 3).totals(3)[:, 12:41] for each in (sold, changed))
    assert one == pytest.approx(other)


def test_too_short_a_history_is_refused():
    assert forecast([5] * least_history(3), 1, lead=3).tests == 4
    with pytest.raises(HistoryTooShort, match="has 10 periods, and a forecast needs at least 11"):
        forecast([5] * 10, 1, lead=3)


def test_any_history_gives_finite_figures_that_scale_with_it():
    rng = np.random.default_rng(7)
    for _ in range(150):
        lead, season = int(rng.integers(8)), int(rng.choice([1, 4, 5, 7, 12, 52]))
        length = least_history(lead) + int(rng.choice([0, 1, 5, 20, 110]))
        sold = rng.gamma(0.5, 20, length) * (rng.random(length) < rng.choice([0, 0.05, 0.5, 1]))
        made, larger = (forecast(each, 9, season=season, lead=lead) for each in (sold, 1000 * sold))
        assert np.isfinite([made.values, made.errors]).all()
        assert min(made.values + made.errors) >= 0
        assert larger.values == pytest.approx(1000 * np.array(made.values), rel=1e-6, abs=1e-6)


def test_a_catalogue_shows_the_seasons_of_its_slow_movers():
    rng = np.random.default_rng(8)
    mean = np.tile([1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 3, 3], 3)
    sold = rng.poisson(mean, (30, 36))

    def miss(common):
        return np.std([forecast(each, 12, season=12, common=common).values - mean[:12] for each in sold])

    assert miss(common_history(sold)) < 0.9 * miss(None)
    steady = forecast(rng.normal(100, 5, 36), 12, season=12, common=common_history(sold))
    assert steady.values == pytest.approx([100] * 12, rel=0.07)
