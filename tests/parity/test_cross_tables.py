"""chi_squared, fisher and chi_squared_or_fisher."""

from tests.support.grids import check_snapshot, grid
from tests.support.small_samples import from_tables
from tests.support.trials import trial

METHODS = ["chi_squared", "fisher", "chi_squared_or_fisher"]
TABLES = {
    "empty": ([0, 0], [3, 4]),
    "one_level": ([4, 0], [3, 0]),
    "no_events": ([9, 0], [5, 4]),
    "opposite": ([0, 40], [40, 0]),
    "equal": ([5, 5], [5, 5]),
    "just_small": ([5, 4], [5, 6]),
    "wide": ([1, 3, 1, 4], [3, 5, 1, 3]),
    "long": ([3, 1, 0, 2, 6, 1, 4, 0, 2, 3], [1, 4, 2, 2, 0, 5, 1, 3, 2, 0]),
    "large": ([400, 300, 2], [350, 360, 6]),
    "too_many": ([1] + [30] * 9, [1] + [30] * 9),
}


def test_a_flag_has_both_levels(engines):
    derive = {"subjects": {"never": "age > 200"}}
    run = engines.agree(trial(20), grid({"outcome": "never"}, method=METHODS), derive=derive)
    assert {r.key.level for r in run.record.results if r.key.variable == "never"} >= {"No", "Yes"}


def test_a_table_too_large_to_list_whole(engines):
    data = from_tables(long=([3150, 3000, 2800], [2900, 3000, 3150]))
    run = engines.agree(data, {"method": "fisher", "outcome": "long"})
    assert 0 < run.value("test", "p_value") < 1e-6


def test_awkward_tables(engines):
    run = engines.agree(from_tables(**TABLES), grid({"outcome": [*TABLES]}, method=METHODS))
    fisher = {"analysis": "method=fisher"}
    found = [
        run.reason("test", "p_value", variable=v, **fisher)
        for v in ("empty", "one_level", "too_many")
    ]
    assert found == ["one_level", "no_variation", "too_many"]
    assert run.value("odds_ratio", variable="no_events") == 0
    assert [run.value("decision", "triggered", variable=v) for v in ("equal", "just_small")] == [
        0,
        1,
    ]


def test_snapshot(engines, dataframe_regression):
    analyses = grid({"outcome": ["response", "site"]}, method=METHODS)
    check_snapshot(dataframe_regression, engines.agree(trial(50), analyses), 1e-10)
