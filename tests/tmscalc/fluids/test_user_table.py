import pytest

from tmscalc.errors import InputError
from tmscalc.fluids.library import get_fluid
from tmscalc.fluids.spec import FluidSpec
from tmscalc.fluids.table_file import EXAMPLE_TABLE, parse_fluid_table

ROWS = EXAMPLE_TABLE.splitlines()


def oil(content=EXAMPLE_TABLE):
    return get_fluid(parse_fluid_table(content, "oil"))


def test_the_fluid_passes_through_its_rows_and_ends_with_them():
    state = oil().state(313.15, 1e5)
    found = state.density, state.viscosity, state.specific_heat, state.vapour_pressure
    assert found == pytest.approx((925, 1.8e-3, 1700, 1200))
    assert 1.8e-3 < oil().state(293.15).viscosity < (4.5e-3 + 1.8e-3) / 2
    with pytest.raises(InputError, match="0 °C to 80 °C"):
        oil().state(360)


@pytest.mark.parametrize(
    "content",
    [
        EXAMPLE_TABLE.replace(",", ";").replace(".", ",").encode("utf-16"),
        EXAMPLE_TABLE.replace(",", "\t").upper().replace("KPA", "kPa"),
        "\n".join(["Data sheet", "", ROWS[0], ROWS[3], "", ROWS[1], ROWS[2]]),
        "\n".join(["T,rho,mu,cp,vapor pressure", "°C,kg/m³,mPa s,kJ/kg/K,kPa", *ROWS[1:]]).encode("cp1252"),
    ],
)
def test_other_ways_to_save_it_give_the_same_fluid(content):
    assert oil(content).state(300, 1e5)[:3] == pytest.approx(oil().state(300, 1e5)[:3])


def test_the_unit_says_which_viscosity_it_is():
    assert oil(EXAMPLE_TABLE.replace("cP", "cSt")).state(313.15).viscosity == pytest.approx(1.8e-6 * 925)


def test_the_definition_reads_like_the_table_and_reads_back():
    spec = parse_fluid_table(EXAMPLE_TABLE, "oil")
    assert spec.to_data()["table"]["temperature"] == [0, 40, 80]
    assert FluidSpec.parse(spec.to_data()) == spec


def test_a_missing_vapour_pressure_is_marked_as_assumed():
    assert "boiling is not checked" in oil("\n".join(row.rpartition(",")[0] for row in ROWS)).assumptions[0]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (" [kg/m3]", "", "has no unit"),
        ("kg/m3", "g/cm3", "No liquid has a density"),
        ("vapour pressure", "vapr presure", "not understood"),
        ("40,925", "0,925", "given twice"),
        ("1.8,1.7", ",1.7", "line 3.*empty"),
        ("9.5", "0.5", "falls as the temperature rises"),
        ("specific heat [kJ/(kg K)]", "k [W/m/K]", "no column for specific heat"),
    ],
)
def test_a_doubtful_table_is_refused(old, new, words):
    with pytest.raises(InputError, match=words):
        oil(EXAMPLE_TABLE.replace(old, new))
