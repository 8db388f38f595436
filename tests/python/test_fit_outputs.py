"""What a fit writes, and that none of it is lost."""

import json

import numpy as np
import pytest
from pseudo_data import Q2, X, fit_with_codes

import partonflow as pf
from partonflow import lhapdf

SMALL_SET = ["output={x: [1e-3], Q: [40]}"]
MASSES = "theory.flavours={charm: 1.4, bottom: 4.5, top: inf}"


@pytest.mark.parametrize(
    ("truth", "observable", "changes"),
    [
        (4.0, "F2", ["theory.flavours={charm: 1.4, bottom: p, top: inf}"]),
        (
            1.3,
            "F2",
            [
                "theory.flavours={charm: 1.4, bottom: 4.5, top: inf, threshold_over_mass: {bottom: p}}",
                "theory.order=LO",
            ],
        ),
        (0.25, "F2", ["theory.alpha_s={lambda: p}"]),
        (80.0, "F2", ["theory.alpha_s.Q=p"]),
        (1.5, "F2", ["theory.mu_r2_over_mu_f2=p", MASSES]),
        (1.8, "F2", ["input.Q=p"]),
        (0.5, "F2", ["theory.recombination={radius_fm: p}"]),
        (0.01, "F2", ["theory.qed={alpha: p, Q: 10}"]),
        (2.0, "F2", ["structure_functions.mu_f2_over_Q2=p"]),
        (0.6, "F2", ["structure_functions.mu_f2_over_Q2=p"]),
        (2.0, "F2", ["structure_functions.mu_r2_over_Q2=p"]),
        (0.9, "F2", ["structure_functions={target_mass: true, nucleon_mass: p}"]),
        (0.23, "xF3_NC", ["structure_functions.sin2_theta_w=p"]),
        (0.9, "F2_nu", ["structure_functions.ckm=[[p, 0.22, 0], [0.22, 0.97, 0], [0, 0, 1]]"]),
        (1.5, "F2", [MASSES, "structure_functions={scheme: FONLL, masses: {charm: p}}"]),
    ],
)
def test_any_number_is_fitted_and_written_as_a_set(experiment, tmp_path, truth, observable, changes):
    others = [
        f"parameters.{name}={{value: {value}, fixed: true}}"
        for name, value in {"Bg": -0.1, "sea": 0.19, "Cu": 3, "alphas": 0.118}.items()
    ]
    changes = [*others, *changes, f"data.observable={observable}", *SMALL_SET]
    experiment.write(np.ones_like(X), np.ones_like(X))
    exact = pf.compare(experiment.card(f"parameters.p={truth}", *changes)).points["prediction"]
    experiment.write(exact, 1e-3 * np.abs(exact))
    result = pf.fit(experiment.card(f"parameters.p={0.93 * truth}", *changes), hessian_tolerance=1)
    value, error, _ = result.parameters["p"]
    assert abs(value - truth) < 0.05 * error and result.member_rises[1:] == pytest.approx((1, 1), abs=0.03)
    if any(change.startswith("structure_functions") for change in changes):
        with pytest.warns(pf.ResultWarning, match="members of Fit are all the same"):
            result.write_set("Fit", tmp_path)
    else:
        result.write_set("Fit", tmp_path)
    for k, member in enumerate(pf.PdfSet(tmp_path / "Fit")):
        assert member.theory == result.member(k).theory()
        for q in (2.5, 4.2, 30):
            assert member.xf(0.01, q) == pytest.approx(
                result.member(k).table().xf(0.01, q), rel=1e-3, abs=1e-4
            )


@pytest.mark.parametrize("scale", ["input.Q=p", "input.Q=1.15 * p"])
def test_a_written_card_keeps_the_points_of_a_fit_whose_start_moves(experiment, tmp_path, scale):
    experiment.measure("parameters.p=1.7", scale)
    # The default cut starts above the lowest Q2, and the scale ends below it.
    result = pf.fit(
        experiment.card("parameters.p=2.3", "parameters.alphas={value: 0.118, fixed: true}", scale)
    )
    result.card.save(tmp_path / "best.yaml")
    again = pf.compare(pf.Card.load(tmp_path / "best.yaml")).chi_square
    assert again.points == result.comparison.chi_square.points == np.sum(Q2 > 5)
    assert again.total == pytest.approx(result.chi2, abs=1e-6)


def test_the_tolerance_and_the_fit_are_in_the_results_and_the_set(experiment, run, tmp_path):
    experiment.scatter(2)
    run("fit", "card.yaml", "--hessian", 3, "--confidence-level", 90, "-o", "fit.json", "--write-set", "Fit")
    written = json.loads((tmp_path / "fit.json").read_text())
    assert (written["hessian_tolerance"], written["confidence_level"]) == (3, 90)
    assert written["member_rises"] == pytest.approx([0] + [9] * 8, rel=0.015)
    info = lhapdf.getPDFSet(str(tmp_path / "Fit"))
    assert info.errorConfLevel == 90 and info.get_entry("Partonflow_HessianTolerance") == "3"
    assert f"Cu = {written['parameters']['Cu']['value']:.9g} +- " in info.get_entry("Partonflow_Parameters")


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ([], {}),
        (["--hessian", 1, "--asymmetric-errors"], {"hessian_tolerance": 1, "asymmetric_errors": True}),
        (
            ["--replicas", 3, "--starts", 2, "--profile", "Cu=2.9,3.1"],
            {"replicas": 3, "starts": 2, "profile": {"Cu": [2.9, 3.1]}},
        ),
    ],
)
def test_python_writes_the_json_of_the_program(experiment, run, tmp_path, flags, options):
    experiment.scatter(2)
    run("fit", "card.yaml", *flags, "-o", "program.json")
    pf.fit(experiment.card(), **options).comparison.points.write(tmp_path / "python.json")
    assert (tmp_path / "python.json").read_text() == (tmp_path / "program.json").read_text()
    pf.read_results(tmp_path / "program.json").write(tmp_path / "again.json")
    assert json.loads((tmp_path / "again.json").read_text()) == json.loads(
        (tmp_path / "program.json").read_text()
    )


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["-o", "fit.out", "--write-card", "./fit.out"], "fit.out"),
        (["-o", "Fit", "--write-set", "Fit"], "its own name"),
        (["--write-card", "Fit/best.yaml", "--write-set", "Fit"], "its own name"),
        (["-o", "missing/fit.json"], "make the folder"),
        (["--write-set", "missing/Fit"], "make the folder"),
        (["--write-card", "/dev"], "is a folder"),
        (["-o", "fit.png"], "not a picture"),
        (["-o", "f2.csv"], "this run reads"),
        (["--write-set", "My Fit"], "set's name"),
        (["--write-set", "Fit", "--replicas", 1], "2 to 9999 replicas"),
        (["--write-set", "Fit", "--set", "output.lhapdf.accuracy=1e-9"], "between 1e-5 and 1e-2"),
        (["--write-set", "Fit", "--set", "output.Q=[2]"], "range of Q"),
        (["--confidence-level", 90], "Hessian tolerance"),
    ],
)
def test_a_bad_output_is_refused_before_the_fit(experiment, run, tmp_path, flags, message):
    before = set(tmp_path.iterdir())
    done = run("fit", "card.yaml", *flags, status=2)
    assert message in done.stderr and done.stdout == "" and set(tmp_path.iterdir()) == before


def test_a_link_to_another_output_is_refused(experiment, run, tmp_path):
    (tmp_path / "link.yaml").symlink_to("fit.json")
    assert (
        "its own name"
        in run("fit", "card.yaml", "-o", "fit.json", "--write-card", "link.yaml", status=2).stderr
    )


def test_a_set_that_is_written_again_keeps_the_other_files_in_its_folder(experiment, run, tmp_path):
    run("fit", "card.yaml", "--hessian", 1, "--write-set", "Fit", "--set", *SMALL_SET)
    (tmp_path / "Fit/plots").mkdir()
    for name in ("plots/gluon.txt", "Fit_notes.dat"):
        (tmp_path / "Fit" / name).write_text("mine")
    run("fit", "card.yaml", "--write-set", "Fit", "--set", *SMALL_SET)
    assert {path.name for path in tmp_path.rglob("*") if "Fit" in path.parent.parts[-2:]} == {
        "Fit.info",
        "Fit_0000.dat",
        "Fit_notes.dat",
        "plots",
        "gluon.txt",
    }


def test_a_fitted_nucleon_mass_leaves_the_cut_in_w2(experiment):
    changes = ["structure_functions={target_mass: true, nucleon_mass: p}", "data.w2_min=5"]
    experiment.measure("parameters.p=1.5", changes[0])
    result = pf.fit(experiment.card("parameters.p=1", *changes))
    again = pf.compare(result.card).chi_square
    assert again.points == result.comparison.chi_square.points == len(X) - 1


@pytest.mark.parametrize(("start", "truth"), [(1, 0.97), (0.99995, 0.97), (0, 0.2)])
def test_a_start_at_the_end_of_a_settings_range(experiment, start, truth):
    matrix = (
        "[[p, 0.22, 0], [0.22, 0.97, 0], [0, 0, 1]]"
        if truth > 0.5
        else "[[0.97, 0.22, 0], [p, 0.97, 0], [0, 0, 1]]"
    )
    changes = [f"structure_functions.ckm={matrix}", "data.observable=F2_nu"]
    experiment.measure(f"parameters.p={truth}", *changes)
    result, _ = fit_with_codes(experiment.card(f"parameters.p={start}", *changes))
    assert result.has_converged and result.chi2 < 1e-2


def test_one_failed_output_does_not_drop_the_others(experiment, run, tmp_path):
    done = run(
        "fit", "card.yaml", "-o", "/dev/full", "--write-card", "best.yaml", "--write-set", "Fit", status=1
    )
    assert (
        "/dev/full" in done.stderr
        and (tmp_path / "best.yaml").exists()
        and len(pf.PdfSet(tmp_path / "Fit")) == 1
    )


NUCLEUS = (
    """{Q: 2, formula: {g: 3 * (1-x)^5, u: 3 * x^0.7 * (1-x)^3 * (1 + shadow * exp(-x / 0.05)), d: u}}"""
)


@pytest.mark.parametrize(
    ("block", "ratio", "name"),
    [
        (f"nuclei: [{{nucleus: {{A: 40, Z: 20}}, input: {NUCLEUS}}}]", "F2(Ca)/F2(D)", "Fit_A40_Z20"),
        (f"denominator: {{nucleus: {{A: 12, Z: 6}}, input: {NUCLEUS}}}", "F2(D)/F2(C)", "Fit_A12_Z6"),
    ],
)
def test_each_fitted_nucleus_gets_a_set(tmp_path, block, ratio, name):
    (tmp_path / "r.csv").write_text(
        f"# observable: {ratio}\nx,Q2,value,stat\n0.01,5,0.98,0.02\n0.1,8,0.99,0.02\n"
    )
    card = f"""
parameters: {{shadow: -0.1}}
theory: {{order: LO, flavours: {{fixed: 3}}}}
input: {{Q: 2, formula: {{g: 3 * (1-x)^5, u: 4 * x^0.7 * (1-x)^3, d: 2 * x^0.7 * (1-x)^3}}}}
data: {{files: [{tmp_path / "r.csv"}]}}
output: {{x: [0.01], Q: [10]}}
{block}"""
    result, codes = fit_with_codes(pf.Card.parse(card), hessian_tolerance=1)
    with pytest.warns(pf.ResultWarning, match=f"all the same|nuclei and nucleons are in {name}"):
        result.write_set("Fit", tmp_path)
    written = pf.PdfSet(tmp_path / name)
    band = result.band(lambda table: table.xf(0.02, 3, "u"), input=1)
    assert not codes and band.plus > 0.01 * band.central
    assert np.array(written.band(lambda member: member.xf(0.02, 3, "u"))) == pytest.approx(
        np.array(band), rel=5e-3
    )
    a = written.input().mass_number
    assert lhapdf.getPDFSet(str(tmp_path / name)).get_entry("Particle") == f"100{a // 2:03}{a:03}0"


@pytest.mark.parametrize(
    ("blocks", "others"),
    [
        ("nucleus: CALCIUM", ["Fit_A1"]),
        ("nucleus: CALCIUM\ndenominator: {input: PLAIN}", ["Fit_A1"]),
        ("nuclei: [{nucleus: CALCIUM, input: PLAIN}]", ["Fit_A1", "Fit_A40_Z20"]),
    ],
)
def test_a_fitted_nucleon_that_drives_a_nucleus_gets_one_set(tmp_path, blocks, others):
    (tmp_path / "r.csv").write_text("# observable: F2(Ca)/F2(D)\nx,Q2,value,stat\n0.002,10,0.98,0.01\n")
    card = f"""
parameters: {{N: {{value: 3, prior: 0.2}}}}
theory: {{order: LO, flavours: {{fixed: 3}}, recombination: {{radius_fm: 1}}}}
input: PLAIN
data: {{files: [{tmp_path / "r.csv"}]}}
output: {{x: [0.01], Q: [10], lhapdf: {{accuracy: 0.01}}}}
{blocks}"""
    plain = "{Q: 2, formula: {g: 3 * (1-x)^5, u: 4 * x^0.7 * (1-x)^3, d: 2 * x^0.7 * (1-x)^3}}"
    calcium = f"{{A: 40, Z: 20, nucleon: {plain.replace('g: 3', 'g: N')}}}"
    result, _ = fit_with_codes(pf.Card.parse(card.replace("CALCIUM", calcium).replace("PLAIN", plain)))
    with pytest.warns(pf.ResultWarning):
        result.write_set("Fit", tmp_path)
    assert sorted(path.name for path in tmp_path.glob("Fit_*")) == others
    gluon = pf.PdfSet(tmp_path / "Fit_A1").member(0).xf(0.1, 2, "g")
    assert gluon == pytest.approx(result.parameters["N"].value * 0.9**5, rel=0.01)
