"""Settings on their way from Python and the command line to the library."""

import dataclasses

import pytest

import partonflow as pf
from partonflow import _core

MASSES = pf.VariableFlavours(1.3, 4.2, 170, "msbar", {"charm": 2, "bottom": 1.5, "top": 1.25}, True)
THEORY = pf.Theory(
    "NLO",
    pf.AlphaS(0.2, 10, 5, "LO", pf.FixedFlavours(5), "expanded"),
    MASSES,
    3,
    "truncated",
    pf.Recombination(0.5, 0.25),
    "polarised",
    pf.N3loKernels(2024, 1, 2, 1, 2, 1, 2, 1),
    pf.Qed(0.0075, 4, False),
)


@pytest.mark.parametrize("theory", [THEORY, pf.Theory(), pf.Theory(alpha_s=pf.Lambda(0.2, 3, "LO", MASSES))])
def test_every_field_of_a_theory_arrives(theory):
    assert _core.theory_fields(theory) == dataclasses.asdict(theory)


def test_every_field_of_dis_settings_arrives():
    settings = pf.DisSettings(
        order="NLO",
        mu_r2_over_q2=2,
        mu_f2_over_q2=3,
        target="Fe",
        target_mass=True,
        nucleon_mass=0.9,
        sin2_theta_w=0.2,
        z_mass=90,
        ckm=[[1, 2, 3], [4, 5, 6], [7, 8, 9]],
        sqrt_s=300,
        z_width=2.4,
        w_mass=80,
        alpha_em=0.007,
        polarisation=-0.3,
        isoscalar=True,
        scheme="FONLL-B",
        masses=pf.HeavyMasses(1.4, 4.5, 171, "msbar"),
        damping=False,
    )
    assert all(getattr(settings, field.name) != field.default for field in dataclasses.fields(settings))
    iron = {"protons": 26, "nucleons": 56}
    assert _core.dis_fields(settings) == dataclasses.asdict(settings) | {"target": iron}


def test_a_field_of_the_wrong_type_is_named():
    with pytest.raises(TypeError, match="w_mass cannot be 'heavy'"):
        _core.dis_fields(pf.DisSettings(w_mass="heavy"))


@pytest.fixture
def data_card(tmp_path):
    rows = "".join(f"{x},10,0.4,0.01\n" for x in (0.05, 0.2, 0.3))
    (tmp_path / "data.csv").write_text("# observable: F2\n# target: Fe\nx,Q2,value,stat\n" + rows)
    path = tmp_path / "card.yaml"
    path.write_text("theory: {order: LO}\ninput: {preset: les-houches}\ndata: {files: [data.csv]}\n")
    return path


@pytest.mark.parametrize(
    ("key", "value", "default"),
    [
        ("x_min", 0.1, 0),
        ("x_max", 0.25, 1),
        ("w2_min", 30, 0),
        ("normalisation_error", 0.03, 0),
        ("isoscalar", True, False),
    ],
)
def test_a_keyword_overrides_the_card_even_at_its_default(data_card, key, value, default):
    plain = pf.compare(pf.Card.load(data_card)).chi_square.total
    card = pf.Card.load(data_card, [f"data.{key}={value}"])
    assert pf.compare(card).chi_square.total != pytest.approx(plain, rel=1e-4)
    assert pf.compare(card, **{key: default}).chi_square.total == plain


def test_a_files_own_entry_overrides_a_keyword(data_card):
    card = pf.Card.load(data_card, ["data.t0=true", "data.files=[{file: data.csv, x_min: 0.1, t0: false}]"])
    assert pf.compare(card, x_min=0, t0=True).data_sets[0].points == 2
    with pytest.raises(pf.InputError, match="chi2: unknown key"):
        pf.Card.load(data_card, ["data.files=[{file: data.csv, chi2: hera}]"])


@pytest.mark.parametrize(
    ("key", "flag"),
    [
        ("x_min=0.1", "--x-min=0"),
        ("normalisation_error=0.03", "--normalisation-error=0"),
        ("isoscalar=true", "--isoscalar=false"),
    ],
)
def test_a_flag_overrides_the_card_even_at_its_default(run, data_card, key, flag):
    plain = run("compare", data_card).stdout
    assert run("compare", data_card, "--set", f"data.{key}").stdout != plain
    assert run("compare", data_card, "--set", f"data.{key}", flag).stdout == plain


def test_t0_is_a_flag_without_a_value(run, data_card):
    assert run("compare", "--t0", data_card).stdout
