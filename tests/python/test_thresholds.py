"""Thresholds away from the masses, and the matching of an intrinsic heavy quark."""

from dataclasses import replace

import numpy as np
import pytest
import toy_sets as toy

import partonflow as pf

X = np.array([0.02, 0.1, 0.4])
MOVED = pf.VariableFlavours(1.5, 4.5, np.inf, threshold_over_mass={"charm": 2, "bottom": 1.5})


def light(x):
    return {
        "u": 3 * x**0.7 * (1 - x) ** 3,
        "ubar": 0.3 * x**0.3 * (1 - x) ** 7,
        "g": 2 * x**0.3 * (1 - x) ** 5,
    }


def with_charm(x):
    return {**light(x), "c": x * (1 - x) ** 4, "cbar": 0.5 * x * (1 - x) ** 5}


def evolved(theory, shape=light):
    return pf.evolve(theory, pf.Input(1.2, shape), x_min=0.01, q_max=10, accuracy=1e-8)


@pytest.mark.filterwarnings("ignore:.*momentum sum")
@pytest.mark.parametrize(
    ("order", "kind", "masses", "mu_r2", "intrinsic"),
    [
        ("NLO", "unpolarised", "pole", 1, False),
        ("NLO", "unpolarised", "pole", 1, True),
        ("NLO", "fragmentation", "pole", 1, False),
        ("NNLO", "unpolarised", "pole", 1, False),
        ("NNLO", "unpolarised", "msbar", 2, False),
        ("NNLO", "polarised", "pole", 0.7, False),
        ("N3LO", "unpolarised", "pole", 1, False),
        ("N3LO", "unpolarised", "msbar", 2, False),
    ],
)
def test_the_thresholds_matter_only_at_the_next_order(order, kind, masses, mu_r2, intrinsic):
    def change(alpha_s):
        results = []
        for ratios in (MOVED.threshold_over_mass, {}):
            flavours = replace(MOVED, masses=masses, threshold_over_mass=ratios, intrinsic=intrinsic)
            theory = pf.Theory(order, pf.AlphaS(alpha_s, 1.2), flavours, mu_r2, kind=kind)
            table = evolved(theory, with_charm if intrinsic else light)
            values = [table.xf(X, 10, flavour) for flavour in ("u", "g", "c", "b")]
            results.append([*values, [table.alpha_s(10) / alpha_s] * 3])
        return abs(np.subtract(*results)).max(axis=1)

    assert np.all(change(0.02) / change(0.01) > {"NLO": 3.6, "NNLO": 6, "N3LO": 12}[order])


def there_and_back(theory, shape):
    table = evolved(theory, shape)
    end = pf.Input(10, lambda x: table.xf(x, 10), x_min=0.01)
    return table, pf.evolve(theory, end, q_min=1.2, q_max=10, x_max=0.5, accuracy=1e-4)


@pytest.mark.parametrize(("intrinsic", "shape"), [(False, with_charm), (True, light)])
def test_a_heavy_quark_starts_at_its_threshold_and_going_down_returns_the_input(intrinsic, shape):
    table, back = there_and_back(pf.Theory("NNLO", pf.AlphaS(), replace(MOVED, intrinsic=intrinsic)), shape)
    assert [table.nf(q) for q in (2.99, 3, 6.7, 6.75)] == [3, 4, 4, 5]
    assert table.xf(X, 2.99, "c") == pytest.approx(shape(X).get("c", 0 * X), rel=1e-7)
    assert toy.departure(back.xf(X, 1.2), table.xf(X, 1.2)) < 1e-4


def test_going_down_takes_the_intrinsic_terms_off_to_first_order():
    def left(alpha_s):
        table, back = there_and_back(
            pf.Theory("NLO", pf.AlphaS(alpha_s, 1.2), replace(MOVED, intrinsic=True)), with_charm
        )
        return abs(back.xf(X, 1.2) - table.xf(X, 1.2)).max()

    assert left(0.04) / left(0.02) == pytest.approx(4, rel=0.1) and left(0.4) < 0.02


def test_intrinsic_matching_is_an_option_with_the_moments_of_another_code():
    plain = pf.Theory("NLO", pf.AlphaS(), pf.VariableFlavours(1.5, 4.5, np.inf))
    theory = replace(plain, flavours=replace(plain.flavours, intrinsic=True))
    start = pf.Input(1.5, with_charm, nf=3)
    off, on = (pf.evolve(one, start, q_max=2, accuracy=1e-7) for one in (plain, theory))
    assert off.xf(X, 1.5, "c") == pytest.approx(with_charm(X)["c"], rel=1e-7)
    a = on.alpha_s(1.5) / (4 * np.pi)
    # A_hh and A_gh at n = 3, from EKO 0.15.8.
    moments = {
        flavour: [table.moment(flavour, 3, 1.5) for table in (off, on)] for flavour in ("c", "cbar", "g")
    }
    assert (moments["c"][1] / moments["c"][0] - 1) / a == pytest.approx(-9.814815, rel=1e-5)
    assert np.diff(moments["g"]) / (moments["c"][0] + moments["cbar"][0]) / a == pytest.approx(
        0.2592593, rel=1e-5
    )


def test_an_operator_and_a_stored_table_keep_the_thresholds():
    theory = pf.Theory("NNLO", pf.AlphaS(), replace(MOVED, intrinsic=True))
    evolver = pf.Evolver(theory, x_min=0.01, q_max=10, accuracy=1e-5)
    start = pf.Input(1.2, with_charm)
    table = pf.Table.from_bytes(pf.Operator(evolver, start).evolve(start).to_bytes())
    assert table.theory == theory
    assert toy.departure(table.xf(X, 8), evolved(theory, with_charm).xf(X, 8)) < 1e-5


def test_a_sets_threshold_keys_are_written_and_followed(tmp_path):
    theory = replace(toy.THEORY, flavours=MOVED)
    table = toy.evolved(theory)
    pf.write_set("Moved", table, tmp_path, accuracy=1e-3)
    info = tmp_path / "Moved/Moved.info"
    assert "\nThresholdCharm: 3.0\n" in info.read_text() and "\nMCharm: 1.5\n" in info.read_text()
    info.write_text("".join(line for line in info.read_text().splitlines(True) if "Partonflow" not in line))
    member = pf.PdfSet(tmp_path / "Moved").member()
    assert member.theory.flavours == MOVED and member.theory.alpha_s.flavours is None
    again = pf.evolve(member.theory, member.input(), x_min=1e-3, q_max=20)
    assert toy.departure(again.xf(X, 20), table.xf(X, 20)) < 1e-3


def test_a_threshold_key_that_the_columns_belie_draws_a_warning(tmp_path):
    member = toy.write(tmp_path / "Toy", ThresholdCharm=3.0).member()
    assert any("ThresholdCharm is 3 GeV, but" in warning for warning in member.input().warnings)


@pytest.mark.parametrize(
    ("theory", "message"),
    [
        ("flavours: {threshold_over_mass: {charm: 4}}", "rise from charm to top"),
        ("flavours: {threshold_over_mass: {charm: 0}}", "positive"),
        ("flavours: {threshold_over_mass: 2}", "for each quark"),
        ("flavours: {intrinsic: true}, kind: polarised", "no intrinsic matching"),
    ],
)
def test_bad_thresholds_are_refused(theory, message):
    with pytest.raises(pf.InputError, match=message):
        pf.Card.parse(f"{{theory: {{{theory}}}, input: {{Q: 1, formula: {{u: x * (1-x)^3}}}}}}").run()
