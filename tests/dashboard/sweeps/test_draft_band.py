from dashboard.sweeps.draft import Draft
from mcmodel import Scenario

WIDE = Scenario(link={"band": "wide"})


def test_a_power_axis_follows_the_band_and_keeps_typed_values_within_it():
    typed = Draft(("tx.count", "link.power_dbm"), ("2, 4", "11, 12"))
    assert typed.following(Scenario()) == typed
    assert typed.following(WIDE) == Draft(("tx.count", "link.power_dbm_per_mhz"), ("2, 4", "-5, 0, 5, 10"))
