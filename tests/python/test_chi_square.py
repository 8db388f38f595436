"""Chi-square and cross sections against their plain definitions."""

import dataclasses
import json

import numpy as np
import pytest

import partonflow as pf

RANDOM = np.random.default_rng(1)
VALUES = RANDOM.uniform(0.3, 0.5, 12)
THEORY = VALUES * RANDOM.normal(1, 0.05, 12)
STAT, SYS = RANDOM.uniform(0.005, 0.02, (2, 12))
SHARED, OWN = RANDOM.normal(0, 0.02, (2, 12))
HALVES = {"a": slice(0, 5), "b": slice(5, 12)}


@pytest.fixture
def files(tmp_path):
    rows = np.column_stack([np.linspace(0.05, 0.4, 12), np.full(12, 20), VALUES, STAT, SYS, SHARED, OWN])
    for name, part in HALVES.items():
        header = f"# observable: F2 proton\nx,Q2,value,stat,sys,cor_shared,cor_{name}"
        np.savetxt(tmp_path / f"{name}.csv", rows[part], delimiter=",", header=header, comments="")
    return [tmp_path / f"{name}.csv" for name in HALVES]


@pytest.mark.parametrize("form", ["covariance", "hera", "uncorrelated"])
def test_the_shifts_give_what_the_covariance_matrix_does(files, form):
    data = [pf.read_data(files[0], normalisation_error=0.03), pf.read_data(files[1])]
    found = pf.chi_square(data, [THEORY[part] for part in HALVES.values()], form)
    ratio, first = THEORY / VALUES, np.arange(12) < 5
    levers = [0.03 * THEORY * first]
    variance, logarithms = STAT**2 + SYS**2, 0
    if form == "uncorrelated":
        variance = variance + SHARED**2 + OWN**2
    else:
        levers += [SHARED * ratio, OWN * ratio * first, OWN * ratio * ~first]
    if form == "hera":
        variance = STAT**2 * ratio + (SYS * ratio) ** 2
        logarithms = np.log(variance / (STAT**2 + SYS**2)).sum()
    covariance = np.diag(variance) + sum(np.outer(lever, lever) for lever in levers)
    pull = np.linalg.solve(covariance, THEORY - VALUES)
    assert found.total == pytest.approx((THEORY - VALUES) @ pull + logarithms, rel=1e-12)
    assert found.total == pytest.approx(found.shared + sum(own.chi2 for own in found.data_sets))
    assert found.data_sets[0].normalisation == pytest.approx(1 - 0.03 * levers[0] @ pull)
    shifted = np.concatenate([own.shifted for own in found.data_sets])
    assert shifted == pytest.approx(VALUES + variance * pull)
    assert np.concatenate([own.residuals for own in found.data_sets]) == pytest.approx(
        -(variance**0.5) * pull
    )
    if form != "uncorrelated":
        assert found.shared == pytest.approx(found.shifts["cor_shared"] ** 2)
        assert found.shifts["cor_shared"] == pytest.approx(levers[1] @ pull)


def test_a_given_matrix_is_cut_with_its_points(files, tmp_path):
    matrix = np.diag(STAT[:5] ** 2) + np.outer(SHARED[:5], SHARED[:5])
    np.savetxt(tmp_path / "matrix", matrix)
    data = pf.read_data(files[0], covariance=tmp_path / "matrix").cut(x_min=0.06)
    rest = (THEORY - VALUES)[1:5]
    assert pf.chi_square([data], [THEORY[1:5]]).total == pytest.approx(
        rest @ np.linalg.solve(matrix[1:, 1:], rest)
    )
    with pytest.raises(pf.InputError, match="7 numbers"):
        pf.read_data(files[1], covariance=tmp_path / "matrix")
    with pytest.raises(pf.InputError, match="4 points, and 5 predictions"):
        pf.chi_square([data], [THEORY[:5]])
    np.savetxt(tmp_path / "matrix", np.ones((5, 5)) / 1e4)
    with pytest.raises(pf.InputError, match="positive definite"):
        pf.chi_square([pf.read_data(files[0], covariance=tmp_path / "matrix")], [THEORY[:5]])


def test_a_card_names_its_data(files, tmp_path):
    (tmp_path / "card.yaml").write_text(
        "input: {preset: les-houches}\n"
        "data: {files: [a.csv, {file: b.csv, x_max: 0.3, normalisation_error: 0.03}],"
        " x_min: 0.06, chi2: hera}"
    )
    card = pf.Card.load(tmp_path / "card.yaml")
    comparison = pf.compare(card)
    table = pf.evolve(card.theory(), card.input(), x_min=0.01, q_max=5)
    data = [
        pf.read_data(files[0]).cut(x_min=0.06),
        pf.read_data(files[1], normalisation_error=0.03).cut(x_max=0.3),
    ]
    found = pf.chi_square(data, [one.predict(table) for one in data], "hera")
    assert comparison.chi_square.total == pytest.approx(found.total, rel=1e-5)
    assert comparison.points["shifted_prediction"][:4] == pytest.approx(found.data_sets[0].shifted, rel=1e-5)
    comparison.points.write(tmp_path / "out.json")
    written = json.loads((tmp_path / "out.json").read_text())
    assert (written["chi2"], written["points"]) == (pytest.approx(found.total, rel=1e-5), 7)
    assert pf.compare(card, chi2="uncorrelated", x_min=0.01).chi_square.points == 8


def test_a_point_without_an_error_counts_only_if_it_passes_the_cuts(tmp_path):
    (tmp_path / "d.csv").write_text("# observable: F2(Pb)/F2(C)\nx,Q2,value,stat\n0.5,5,1,0\n0.5,20,1,0.1\n")
    card = pf.Card.parse("input: {preset: les-houches}")
    with pytest.raises(pf.InputError, match=r"d\.csv:3: .*error is 0"):
        pf.compare(card, tmp_path / "d.csv")
    assert pf.compare(card, tmp_path / "d.csv", q2_min=8).points["prediction"] < 0.95
    assert pf.compare(card, tmp_path / "d.csv", q2_min=8, isoscalar=True).points[
        "prediction"
    ] == pytest.approx(1)


LO = pf.evolve(pf.Theory("LO", flavours=pf.FixedFlavours(4)), pf.preset("les-houches"), x_min=0.01)


@pytest.mark.parametrize("charge", [1, -1])
@pytest.mark.parametrize("polarisation", [-0.4, 0, 1])
def test_the_neutral_current_is_the_sum_of_its_helicity_amplitudes(charge, polarisation):
    x, q2, y, s = 0.2, 8000.0, 0.6, pf.DisSettings(polarisation=polarisation)
    z = q2 / (q2 + s.z_mass**2) / (s.sin2_theta_w * (1 - s.sin2_theta_w))
    want = 0
    for name, e, isospin in [("u", 2 / 3, 0.5), ("c", 2 / 3, 0.5), ("d", -1 / 3, -0.5), ("s", -1 / 3, -0.5)]:
        for lepton, quark, anti in np.ndindex(2, 2, 2):  # 1 for the left-handed field, and for an antiquark.
            amplitude = -e + z * (s.sin2_theta_w - 0.5 * lepton) * (isospin * quark - e * s.sin2_theta_w)
            share = (1 + charge * polarisation * (2 * lepton - 1)) / 2
            is_flat = (lepton == quark) == (anti == (charge > 0))
            want += (
                share
                * amplitude**2
                * (1 if is_flat else (1 - y) ** 2)
                * LO.xf(x, q2**0.5, name + "bar" * anti)
            )
    want *= 2 * np.pi * s.alpha_em**2 / (x * q2**2) * 0.3893793721e9
    name = "dsigma_NC_eplus" if charge > 0 else "dsigma_NC_eminus"
    assert pf.structure_function(LO, name, x, q2**0.5, y, s) == pytest.approx(want, rel=1e-10)


def test_charm_in_a_charged_current_is_on_either_side():
    xf = {name: LO.xf(0.1, 10, name) for name in ("d", "s", "cbar")}
    want = 2 * (0.225**2 * xf["d"] + (1 - 0.225**2) * xf["s"] + xf["cbar"])
    assert pf.structure_function(LO, "F2_nu_charm", 0.1, 10) == pytest.approx(want, rel=1e-10)


def test_a_fixed_target_has_its_mass_in_y(tmp_path):
    mass, energy = pf.DisSettings().nucleon_mass, 10
    y = 4 / (0.3 * 2 * mass * energy)
    settings = pf.DisSettings(sqrt_s=(mass**2 + 2 * mass * energy) ** 0.5, target_mass=True)
    want = pf.structure_function(LO, "sigma_CC_eplus", 0.3, 2, y, settings)
    assert pf.structure_function(LO, "sigma_CC_eplus", 0.3, 2, None, settings) == pytest.approx(
        want, rel=1e-12
    )
    (tmp_path / "t.csv").write_text(
        "#: RE,E+ P --> NUEBAR X\n#: PLAB [GEV],10\nX,Q**2,SIG(REDUCED),stat +,stat -\n0.3,4,1,0.1,-0.1\n"
    )
    want = pf.structure_function(LO, "sigma_CC_eplus", 0.3, 2, y)
    assert pf.read_data(tmp_path / "t.csv").predict(LO) == pytest.approx(want, rel=1e-12)


@pytest.mark.parametrize(
    "change",
    [{"alpha_s": pf.AlphaS(0.112)}, {"flavours": pf.VariableFlavours(1.5, 6, 175)}, {"order": "NLO"}],
)
def test_a_predictor_follows_a_change_of_theory(change):
    example, other = (
        pf.evolve(theory, pf.preset("les-houches"), points=[(0.01, 5.5), (0.3, 50)], accuracy=1e-4)
        for theory in (pf.Theory(), dataclasses.replace(pf.Theory(), **change))
    )
    points = (["F2", "FL"], [[0.01], [0.3]], [[5.5], [50]], None, pf.DisSettings(mu_r2_over_q2=2))
    kept, fresh = pf.Predictor(example, *points), pf.Predictor(other, *points)
    assert kept.values(other) == pytest.approx(fresh.values(other), rel=1e-12)
    assert kept.errors(other) == pytest.approx(fresh.errors(other), rel=1e-12)
