import math
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tmscalc.errors import InputError
from tmscalc.units import exact_quantity, format_quantity, is_unit, kind_of_key, kinds, parse_quantity, to_si
from tmscalc.units.words import DEFINITIONS, registry, unit_from_pint

FUZZ = settings(derandomize=True, deadline=None, max_examples=150, database=None)
ALL_KINDS = list(kinds.KINDS.values())

# Factors from NIST Special Publication 811, appendix B, which prints seven figures.
SPELLINGS = [
    (kinds.FLOW, 6.309020e-5, "1 gpm|1GPM|1 US gpm|1 usgpm|1 gal/min|1 gallons per minute|60 gph"),
    (kinds.FLOW, 7.576817e-5, "1 igpm|1 imp gpm|1 UK gal/min|1 Imperial gallons per minute"),
    (kinds.FLOW, 1e-3, "60 L/min|60 LPM|60 l/m|3.6 m3/h|3,6 m³/hr|3.6 m^3/h|3.6 m3ph|3.6 cu m/h|1 dm3/s"),
    (kinds.FLOW, 1e-3, "86.4 m3/d|0.0864 ML/d|1e-3 m3 s-1|60 000 mL/min|.001 m**3/s|1 l·s⁻¹"),
    (kinds.PRESSURE, 2e5, "2 bar|2 bara|2 bar(a)|2 BAR abs|200 kPa|0.2 MPa|0.2 mpa|2000 mbar|0.2 N/mm2"),
    (kinds.PRESSURE, 101325 + 6894.757, "1 psig|1 psi g|1 PSI(G)|1 psi gauge"),
    (kinds.PRESSURE, 101325 + 98066.5, "1 kg/cm2g|1 kgf/cm² (g)"),
    (kinds.PRESSURE_DIFFERENCE, 98066.5, "1 kg/cm2|1 kgf/cm²|1 kp/cm2|10 mH2O|10 m w.c.|10 mWS|10 m.c.a."),
    (kinds.PRESSURE_DIFFERENCE, 6894.757, "1 psi|1 psid|1 lb/in2|1 lbf/sq in"),
    (kinds.PRESSURE_DIFFERENCE, 2989.067, "1 ft H2O|1 ft of water|12 in w.g."),
    (kinds.TEMPERATURE, 293.15, "20 degC|20°C|20 ºC|20 ℃|20 deg C|20 C|68 °F|68 degrees Fahrenheit|293.15 K"),
    (kinds.TEMPERATURE, 233.15, "-40 degC|−40 °F|– 40 degF"),
    (kinds.TEMPERATURE_DIFFERENCE, 5, "5 K|5 degC|9 °F|9 delta_degF"),
    (kinds.DIAMETER, 0.0381, '1.5 in|1-1/2 in|1 1/2"|1½ in|1.5”|3/2 inch|38,1 mm|1500 mil'),
    (kinds.HEAD, 3.048, "10 ft|10'|10 ft of head|10 FEET|3.048 m"),
    (kinds.LENGTH, 0.9144, "1 yard|3 ft"),
    (kinds.SPEED, 3500, "3500 rpm|3,500 rpm|3500 U/min|3 500 1/min|3'500 RPM|3500 min⁻¹|3.5 krpm"),
    (kinds.POWER, 3516.853, "1 ton|1 TR|1 tons of refrigeration|12000 Btu/h|12 MBH|12 kBtu/hr"),
    (kinds.POWER, 745.6999, "1 hp|1 BHP"),
    (kinds.POWER, 735.4988, "1 PS|1 cv"),
    (kinds.POWER, 1.2e6, "1.2 MW|1,200.0 kW|1.200,0 kW|1,200,000 W|1200 kWth"),
    (kinds.CONDUCTANCE, 5000, "5 kW/K|5 kW/°C|5000 W/degC"),
    (kinds.SPECIFIC_HEAT, 4186.8, "1 Btu/(lb °F)|1 Btu/lb-F|4.1868 kJ/kg K|4186.8 J/kg/K|1 kcal/(kg·K)"),
    (kinds.VISCOSITY, 1e-3, "1 cP|1 mPa s|1 mPa·s|1 MPA.S|0.001 Pa-s"),
    (kinds.RESISTIVITY, 7.69e-7, "76.9e3 abohm-cm|76.9 µΩ cm|76.9 uohm cm"),
    (kinds.FLUX_DENSITY, 0.17, "1700 gauss|1700 G|170 mT"),
    (kinds.FRACTION, 0.55, "55 %|55%|0.55|55 percent"),
]


@pytest.mark.parametrize(("kind", "expected", "texts"), SPELLINGS)
def test_reads_quantities_as_engineers_type_them(kind, expected, texts):
    for text in texts.split("|"):
        assert parse_quantity(text, kind) == pytest.approx(expected, rel=2e-7), text


@pytest.mark.parametrize(
    ("given", "kind", "words"),
    [
        (20, kinds.FLOW, "has no unit. Add one, such as L/min, gpm"),
        ("20 kg", kinds.FLOW, "not a unit of flow"),
        ("20 pi gpm", kinds.FLOW, "not a unit of flow"),
        ("1,500 W", kinds.POWER, "thousands or decimals"),
        ("1.2.3 W", kinds.POWER, "not a number"),
        ("10-12 gpm", kinds.FLOW, "not a unit"),
        ("5 mw", kinds.POWER, "milli or mega"),
        ("2 psid", kinds.PRESSURE, "a pressure difference, not a pressure"),
        ("2 barg", kinds.PRESSURE_DIFFERENCE, "a pressure, not a pressure difference"),
        ("5 delta_degC", kinds.TEMPERATURE, "not a unit of temperature"),
        ("10 mH2O", kinds.HEAD, "not a unit of head"),
        ("3.500 U/min", kinds.SPEED, "may mark thousands"),
        ("50 Hz", kinds.SPEED, "not a unit of speed"),
        ("1/0 in", kinds.LENGTH, "divides by zero"),
        ("nan m", kinds.LENGTH, "not a length"),
        ("1e999 m", kinds.LENGTH, "too large"),
        pytest.param(10**5000, kinds.LENGTH, "too large", id="huge"),
        ("9**9**9**9 m", kinds.LENGTH, "not a unit"),
        ("1 m**9**9", kinds.LENGTH, "not a unit"),
        ("1 " + "m/m " * 20, kinds.LENGTH, "40 characters at most"),
        ("1" * 200, kinds.LENGTH, "100 characters at most"),
        (True, kinds.FRACTION, "Expected a fraction"),
        (None, kinds.LENGTH, "Expected a length"),
    ],
)
def test_refuses_what_it_would_have_to_guess(given, kind, words):
    with pytest.raises(InputError, match=words):
        parse_quantity(given, kind)


def test_every_word_has_the_size_and_dimension_that_pint_gives_it():
    for name, unit, _ in DEFINITIONS:
        quantity = registry().Quantity(1.0) * registry().parse_expression(name)
        in_pint = unit_from_pint(str(quantity.units))
        assert unit.powers == in_pint.powers, name
        assert unit.size == pytest.approx(quantity.magnitude * in_pint.size, rel=1e-12), name


def test_the_units_that_messages_offer_are_read_without_loading_pint():
    script = (
        "import sys; from tmscalc.units import kinds, unit_scale;"
        "[unit_scale(unit, kind) for kind in kinds.KINDS.values() for unit in kind.examples];"
        "sys.exit('pint' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


def test_tells_a_unit_from_other_words():
    assert is_unit("m3/h", kinds.FLOW)
    assert not any(is_unit(text, kinds.HEAD) for text in ("", "total", "bar", "hand"))


@pytest.mark.parametrize(
    ("key", "kind"),
    [
        ("flow_m3_s", kinds.FLOW),
        ("pump.p_in_pa", kinds.PRESSURE),
        ("dp_pa", kinds.PRESSURE_DIFFERENCE),
        ("t_out_k", kinds.TEMPERATURE),
        ("subcooling_k", kinds.TEMPERATURE_DIFFERENCE),
        ("efficiency", kinds.FRACTION),
        ("status", None),
    ],
)
def test_a_result_key_tells_its_kind(key, kind):
    assert kind_of_key(key) is kind


@FUZZ
@given(st.sampled_from(ALL_KINDS), st.floats(-1e12, 1e12))
def test_exact_text_reads_back_as_the_same_value(kind, value):
    assert parse_quantity(exact_quantity(value, kind), kind) == value


@FUZZ
@given(st.sampled_from(ALL_KINDS), st.floats(100, 1e6), st.sampled_from(["si", "us"]))
def test_what_is_shown_reads_back_to_its_figures(kind, number, system):
    value = to_si(number, kind.si, kind)
    shown = format_quantity(value, kind, system, digits=7)
    assert parse_quantity(shown, kind) == pytest.approx(value, rel=1e-3)


_PIECES = [*"0123456789.,-+/*^()e '\"%°½", "gpm", "m", "bar", "degC", "kg", "nan", "inf", "Y", "dB", "per "]


@settings(FUZZ, max_examples=500)
@given(st.sampled_from(ALL_KINDS), st.text() | st.lists(st.sampled_from(_PIECES)).map("".join), st.booleans())
def test_any_text_gives_a_finite_value_or_a_refusal(kind, text, as_unit):
    try:
        assert math.isfinite(parse_quantity(f"2 {text}" if as_unit else text, kind))
    except InputError as error:
        assert error.problems[0].message.endswith(".")
