import datetime as dt
import re

import pytest

from edp_warehouse.errors import UsageError
from edp_warehouse.project import PACKAGED_PROJECT
from edp_warehouse.settings.loading import load_settings
from edp_warehouse.settings.schema import Settings, leaves
from edp_warehouse.settings.template import settings_template
from edp_warehouse.workspace import Workspace


@pytest.fixture
def load(tmp_path):
    def load(*assignments, preset=None, file=""):
        (tmp_path / "edp.toml").write_text(file, encoding="utf-8")
        return load_settings(Workspace(tmp_path), preset, assignments)

    return load


def test_the_later_of_preset_file_and_flag_wins(load):
    file = "[volatility]\nwindow = 100"

    assert load(preset="saito1998").volatility.window == 60
    assert load(preset="saito1998", file=file).volatility.window == 100
    assert load("volatility.window=80", preset="saito1998", file=file).volatility.window == 80
    assert load(preset="saito1998", file=file).evaluation.frequency == "daily"


def test_lists_dates_and_flags_can_be_typed_plainly(load):
    settings = load(
        "models=merton, riv",
        'calibration.agency=["Standard, Poor"]',
        "evaluation.censor=false",
        "calibration.split_date=2016-03-31",
        file="[evaluation]\nthresholds = 0.1\noutcomes_known_through = 2018-03-31",
    )

    assert settings.models == ["merton", "riv"]
    assert settings.calibration.agency == ["Standard, Poor"]
    assert (settings.evaluation.censor, settings.evaluation.thresholds) == (False, [0.1])
    assert settings.calibration.split_date == dt.date(2016, 3, 31)


def test_a_short_window_lowers_the_default_minimum(load):
    assert load("volatility.window=20").volatility.min_returns == 20


def test_own_size_cuts_are_not_in_the_presets_currency(load):
    assert load("calibration.size_cuts=1e9", preset="iwata2000").calibration.size_cuts_currency is None


@pytest.mark.parametrize(
    ("assignment", "cause"),
    [
        ("volatility.windw=3", "Did you mean volatility.window"),
        ("volatilty.window=3", "Did you mean volatility.window"),
        ("models=mertn", "there is no model 'mertn'"),
        ("horizon_years=0", "greater than 0"),
        ("horizon_years=nan", "finite"),
        ("volatility.min_returns=300", "cannot exceed"),
        ("evaluation.outcomes_known_through=20180331", "YYYY-MM-DD"),
        ("calibration.apply_groupings=region", "calibration.group_by"),
        ("engine.memory_limit=lots", "engine.memory_limit"),
        ("models=[merton", "not a valid TOML value"),
        ("models", "KEY=VALUE"),
        ("scenarios.crash.share_price_change=-30", "greater than -1"),
        ("scenarios.crash.price=-0.3", "A scenario has share_price_change"),
        ("scenarios.crash={share_price_change = true}", "cannot be true or false"),
        ("scenarios={a = {weight = 0.6}, b = {weight = 0.5}}", "add up to 1.1"),
        ("scenarios.base.rate_change=0.01", "'base' is taken"),
    ],
)
def test_a_bad_setting_is_refused_with_its_cause(load, assignment, cause):
    with pytest.raises(UsageError, match=re.escape(cause)):
        load(assignment)


@pytest.mark.parametrize(
    ("file", "cause"), [("horizon_years = ", "not valid TOML"), ("[volatilty]\nwindow = 3", "volatilty")]
)
def test_a_bad_file_is_refused(load, file, cause):
    with pytest.raises(UsageError, match=cause):
        load(file=file)


def test_a_flag_changes_one_shock_of_a_scenario_in_the_file(load):
    file = """
        [scenarios."rates +1.5%"]
        rate_change = 0.015
        [scenarios.crash]
        share_price_change = -0.3
        industries."Real Estate".volatility_change = 1
    """

    scenarios = load("scenarios.crash.industries.Real Estate.share_price_change=-0.6", file=file).scenarios

    assert scenarios["rates +1.5%"].rate_change == 0.015
    assert scenarios["crash"].model_dump(exclude_none=True) == {
        "share_price_change": -0.3,
        "weight": 0,
        "industries": {"Real Estate": {"share_price_change": -0.6, "volatility_change": 1}},
    }


def test_the_template_states_the_true_defaults(load):
    uncommented = re.sub(r"(?m)^# (\w+ = )", r"\1", settings_template())

    assert load(file=settings_template()) == Settings()
    assert uncommented.count(" = ") >= len(list(leaves(Settings())))
    assert load(file=uncommented) == Settings()


def test_every_setting_is_read():
    sql = "".join(path.read_text(encoding="utf-8") for path in PACKAGED_PROJECT.rglob("*.sql"))
    keys = [key for key, _, _ in leaves(Settings()) if not key.startswith("ingest.")]

    for_python = ("engine.", "report.", "fetch.", "pd.reference", "pd.min_defaults")
    assert [key for key in keys if f"'{key}'" not in sql and not key.startswith(for_python)] == []


@pytest.mark.parametrize(
    "text", ["models = " + "[" * 5000 + "]" * 5000, "volatility.window" + ".a" * 2000 + " = 1"], ids=len
)
def test_deep_nesting_is_a_usage_error(load, tmp_path, text):
    with pytest.raises(UsageError):
        load(file=text)
    (tmp_path / "deep.toml").write_text(text)
    with pytest.raises(UsageError, match="no model"):
        load("pd.reference=deep.toml")
