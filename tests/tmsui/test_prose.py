import random

import pytest

from tmscalc.units import format_quantity, kinds, parse_quantity
from tmsui.prose import in_units


@pytest.mark.parametrize(
    ("si", "us"),
    [
        ("It passes 75.71 L/min at 20 °C.", "It passes 20 gpm at 68 °F."),
        ("The pump's head is 3.048 m, the pipe's 25.4 mm.", "The pump's head is 10 ft, the pipe's 1 in."),
        ("Known from -40 to 100 °C.", "Known from -40 to 212 °F."),
        ("It is 5 K above the limit.", "It is 9 °F above the limit."),
        ("The margin is only 10 K.", "The margin is only 18 °F."),
        ("It warms at 2 K/min.", "It warms at 3.6 °F/min."),
    ],
)
def test_quantities_follow_the_readers_units(si, us):
    assert in_units(si, "us") == us
    assert in_units(si, "si") == si


@pytest.mark.parametrize(
    "text",
    [
        "Helium boils at 4.2 K.",
        "'2 bar' is out of range.",
        "Wait 5 min.",
        "Model 411-6 m",
        "22 kW at 7000 rpm",
    ],
)
def test_what_must_not_change_is_left_alone(text):
    assert in_units(text, "us") == text


def test_a_rewritten_quantity_reads_back_as_the_same_value():
    chance = random.Random(1)
    for kind in kinds.KINDS.values():
        value = chance.uniform(200, 400)
        text = in_units(format_quantity(value, kind), "us")
        assert parse_quantity(text, kind) == pytest.approx(value, rel=2e-3), text
