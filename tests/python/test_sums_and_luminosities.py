"""Named sums of flavours, and parton luminosities."""

import numpy as np
import pytest
import toy_sets

import partonflow as pf

X = np.array([1e-4, 0.01, 0.3])


@pytest.fixture(scope="module")
def table():
    return pf.evolve(pf.Theory("NLO", qed=True), pf.preset("les-houches"), x_min=1e-7, q_max=2000)


def test_the_names_stand_for_their_sums(table):
    xf = dict(zip(pf.FLAVOURS, table.xf(X, 500).T, strict=True))
    plus, minus = ({q: xf[q] + sign * xf[f"{q}bar"] for q in "udscbt"} for sign in (1, -1))
    wanted = {
        "u_v": minus["u"],
        "D_V": minus["d"],
        "c_plus": plus["c"],
        "singlet": sum(plus.values()),
        "valence": sum(minus.values()),
        "T3": plus["u"] - plus["d"],
        "T15": plus["u"] + plus["d"] + plus["s"] - 3 * plus["c"],
        "V35": sum(minus.values()) - 6 * minus["t"],
    }
    for name, values in wanted.items():
        assert table.xf(X, 500, name) == pytest.approx(values, rel=1e-9)
    mixed = table.xf(0.3, 500.0, {"u_v": 2, "photon": 1})
    assert mixed == pytest.approx(2 * minus["u"][2] + table.xf(0.3, 500, 22)) and type(mixed) is float
    assert table.error(1e-4, 500, "u_v") == table.error(1e-4, 500, {"u": 1, "ubar": -1})
    assert table.xf(0.3, 500, np.float64(2)) == table.xf(0.3, 500, "u")
    assert table.moment("valence", 1, 500) == pytest.approx(3, abs=1e-4)
    with pytest.raises(pf.InputError, match="u_v"):
        table.xf(0.1, 10, "uv")


def test_a_card_has_them_as_columns_unless_it_defines_its_own():
    card = "{input: {preset: les-houches}, theory: {order: LO}, output: {Q: [10], x: [0.01, 0.3]}}"
    built_in = pf.Card.parse(card, ["output.columns=[u_v, T3, r]", "output.define={r: d_v / u_v}"]).run(
        errors=True
    )
    own = ["output.define={u_v: u - ubar, r: (d - dbar) / u_v, T3: u + ubar - d - dbar}"]
    spelled_out = pf.Card.parse(card, [*own, "output.columns=[u_v, T3, r]"]).run(errors=True)
    assert built_in.columns == spelled_out.columns and built_in.values == pytest.approx(
        spelled_out.values, rel=1e-6
    )
    results = pf.Card.parse(card, ["output.define={singlet: 7, twice: 2 * u_v}"]).run()
    assert (
        results.columns[-2:] == ["singlet", "twice"]
        and "u_v" not in results.columns
        and np.all(results["singlet"] == 7)
    )


def test_luminosities_match_a_closed_form():
    # For x f = 1 - x and x (1 - x), the integrals over dx/x are elementary.
    start = pf.Input(5, lambda x: {"g": 1 - x, "u": x * (1 - x), "ubar": 1 - x})
    table = pf.evolve(pf.Theory("LO"), start, x_min=1e-6, q_max=6)
    mass = np.array([2.0, 30, 500])
    tau = (mass / 1000) ** 2
    same = -(1 + tau) * np.log(tau) - 2 * (1 - tau)
    mixed = (1 - tau**2) / 2 + tau * np.log(tau)
    for channel, wanted in {
        "gg": same,
        "g ubar": 2 * same,
        "qqbar": 2 * mixed,
        "gq": 2 * (same + mixed),
    }.items():
        got, error = (table.luminosity(channel, mass, 1000, q=5, error=which) for which in (False, True))
        assert np.all(abs(got - wanted / mass**2) < error) and np.all(error < 1e-5 * got)


def test_luminosities_match_a_plain_integral_for_two_hadrons_and_a_cut(table):
    other = pf.evolve(pf.Theory("LO"), pf.preset("mrs-g"), x_min=1e-4, q_max=200)
    y, weights = (2.5 * part for part in np.polynomial.legendre.leggauss(200))
    x1, x2 = 0.01 * np.exp(y), 0.01 * np.exp(-y)
    terms = table.xf(x1, 130, "u") * other.xf(x2, 130, "dbar") + table.xf(x1, 130, "dbar") * other.xf(
        x2, 130, "u"
    )
    got = table.luminosity("u dbar", 130, 13000, y_max=2.5, other=other)
    assert got == pytest.approx(weights @ terms / 130**2, rel=1e-7)
    photons = weights @ (table.xf(x1, 130, "photon") * table.xf(x2, 130, "photon")) / 130**2
    assert table.luminosity("photon photon", 130, 13000, y_max=2.5) == pytest.approx(photons, rel=1e-7)
    assert table.luminosity("qq", 1000, 1000) == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("gx", 100, 1e4), "no channel"),
        (("gg", 2, 1e4), "smaller x_min"),
        (("gg", 2e4, 1e4), "up to sqrt_s"),
        (("gg", 3e3, 1e4), "Q = 3000"),
    ],
)
def test_a_luminosity_that_cannot_be_had_is_refused(table, arguments, message):
    with pytest.raises(pf.InputError, match=message):
        table.luminosity(*arguments)


def test_a_set_gives_them_with_its_uncertainty(tmp_path):
    whole = toy_sets.write(tmp_path / "Toy", factors=(1, 1.01), ErrorType="symmhessian")
    central, minus, _ = whole.luminosity("gg", [20, 50], 2000)
    assert central == pytest.approx(toy_sets.evolved().luminosity("gg", [20, 50], 2000), rel=1e-3)
    assert minus / central == pytest.approx(1.01**2 - 1, rel=1e-3)
    assert whole.member().xf(X, 10, "u_v") == pytest.approx(toy_sets.evolved().xf(X, 10, "u_v"), rel=2e-3)
