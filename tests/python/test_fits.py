"""Fits to pseudo-data, whose answers are known, and to the HERA data."""

import json
import os
import pickle
import select
import signal
import subprocess

import numpy as np
import pytest
from pseudo_data import CARD, ELSEWHERE, TRUTH, pulls_of
from scipy.special import beta

import partonflow as pf


def test_sum_rules_give_the_normalisations(experiment):
    values = experiment.card().with_parameters(ELSEWHERE).parameters()
    assert values["Au"] == pytest.approx(2 / beta(0.8, 4.6), rel=1e-9)
    quarks = values["Au"] * beta(1.8, 4.6) + 3.06432 * beta(1.8, 5) + 4 * 0.25 * beta(0.9, 7)
    assert values["Ag"] == pytest.approx((1 - quarks) / beta(0.8, 6), rel=1e-9)


def test_exact_data_give_back_their_parameters(experiment):
    result = pf.fit(experiment.card().with_parameters(ELSEWHERE))
    assert result.has_converged and not result.warnings
    assert result.chi2 < 1e-3
    assert np.abs(pulls_of(result, TRUTH)).max() < 0.03
    assert result.parameters["Cg"] == (5, 0, False)
    assert result.parameters["Ag"].error > 0
    assert pickle.loads(pickle.dumps(result)).card.parameters() == pytest.approx(result.card.parameters())


def test_pulls_have_unit_width(experiment):
    pulls = []
    for seed in range(60):
        experiment.scatter(seed)
        pulls.append(pulls_of(pf.fit(experiment.card()), TRUTH))
    # Three standard deviations of a mean, and of a width, of 60.
    assert np.abs(np.mean(pulls, axis=0)).max() < 0.39
    assert np.std(pulls, axis=0) == pytest.approx(1, abs=0.28)


@pytest.mark.parametrize(
    ("name", "truth", "overrides"),
    [
        ("R", 0.4, ["theory.recombination={radius_fm: R}"]),
        ("k", 2.0, ["theory.recombination={radius_fm: 0.6, k_ht: k}"]),
        ("mb", 4.0, ["theory.flavours={charm: 1.4, bottom: mb, top: inf}"]),
        ("mc", 1.4, ["theory.flavours={charm: mc, bottom: 4, top: inf}", "structure_functions.scheme=FONLL"]),
    ],
)
def test_parameters_of_the_theory_are_found(experiment, name, truth, overrides):
    experiment.measure(f"parameters.{name}={truth}", *overrides)
    result = pf.fit(experiment.card(f"parameters.{name}={1.1 * truth}", *overrides))
    assert result.has_converged
    assert np.abs(pulls_of(result, TRUTH | {name: truth})).max() < 0.03


@pytest.mark.parametrize("form", ["covariance", "hera"])
def test_the_minimum_and_the_errors_are_those_of_compare(experiment, form):
    experiment.scatter(1)
    card = experiment.card(f"data.chi2={form}", "data.normalisation_error=0.02", "accuracy=1e-6")
    result = pf.fit(card, hessian_tolerance=0.5)
    assert result.error_type == "hessian" and len(result.members) == 9
    rises = np.array([pf.compare(result.member(k)).chi_square.total - result.chi2 for k in range(9)])
    assert rises[0] == pytest.approx(0, abs=1e-3)
    assert (rises[1::2] + rises[2::2]) / 2 == pytest.approx(0.25, rel=0.15)
    assert rises[1::2] == pytest.approx(rises[2::2], abs=0.05)


def test_a_prior_is_averaged_with_the_data(experiment):
    error = pf.fit(experiment.card()).parameters["Cu"].error
    result = pf.fit(experiment.card(f"parameters.Cu={{value: {3 + 2 * error}, prior: {error}}}"))
    assert result.parameters["Cu"].value == pytest.approx(3 + error, abs=0.03 * error)
    assert result.parameters["Cu"].error == pytest.approx(error / np.sqrt(2), rel=0.02)
    assert (result.chi2, result.prior_chi2) == pytest.approx((2, 1), abs=0.05)
    assert pf.fit(result.card).chi2 == pytest.approx(result.chi2, abs=0.01)


def test_a_profile_rises_by_one_at_the_error(experiment):
    value, error, _ = pf.fit(experiment.card()).parameters["alphas"]
    result = pf.fit(experiment.card(), profile={"alphas": [value - error, value, value + error]})
    assert [point.chi2 for point in result.profile] == pytest.approx([1, 0, 1], abs=0.1)


def test_a_profile_tells_of_a_lower_minimum(experiment):
    # The coupling is right at b = 1 alone, and a ridge lies between.
    coupling = "theory.alpha_s.value=0.118 + 0.002 * (1 - b)^2 * (b + 1.2)"
    card = experiment.card("parameters.alphas=", "parameters.b={value: -1, min: -1}", coupling)
    with pytest.warns(pf.ResultWarning) as caught:
        result = pf.fit(card, profile={"b": [-1, 0, 1]})
    assert "no global minimum; start from" in str(caught[-1].message) and "b=1" in str(caught[-1].message)
    assert result.profile[-1].chi2 == pytest.approx(0, abs=0.01)
    assert result.profile[-1].parameters[:3] == pytest.approx([-0.1, 0.19, 3], rel=1e-3)


def test_replicas_spread_by_the_errors_wherever_they_run(experiment):
    from dask.distributed import Client

    result = pf.fit(experiment.card(), replicas=60, seed=5, threads=2)
    errors = np.sqrt(np.diag(result.covariance))
    assert result.members[1:, :4].std(axis=0) == pytest.approx(errors[:4], rel=0.28)
    assert np.array_equal(
        pf.fit(experiment.card(), replicas=7, seed=5, threads=1).members, result.members[:8]
    )
    assert not np.array_equal(pf.fit(experiment.card(), replicas=1, seed=6).members, result.members[:2])
    with Client(processes=False, n_workers=1, dashboard_address=None) as client:
        on_dask = pf.fit(experiment.card(), replicas=7, seed=5, client=client)
    assert np.all(np.abs(on_dask.members - result.members[:8]) <= 0.03 * errors)
    for fitted in (on_dask, pf.fit(experiment.card(), replicas=7, seed=5)):
        cards = [
            fitted.card.with_parameters(dict(zip(TRUTH, row[:4], strict=True))) for row in fitted.members[1:]
        ]
        spread = np.std([pf.compare(card).points["prediction"] for card in cards], axis=0, ddof=1)
        assert fitted.comparison.points["prediction_plus"] == pytest.approx(spread, rel=0.01)


@pytest.mark.parametrize(
    ("overrides", "options", "message"),
    [
        (["parameters.Cu={value: 3.5, min: 3.2}"], {}, "Cu is on its bound 3.2"),
        (["parameters.unused=1"], {}, "flat in a direction of unused"),
        (["parameters.b=1", "input.formula.ubar=b * sea * x^-0.1 * (1-x)^6"], {}, "direction of sea, b"),
        (["parameters.Cu=6"], {"max_steps": 1}, "did not converge"),
    ],
)
def test_a_doubtful_result_is_named(experiment, overrides, options, message):
    with pytest.warns(pf.ResultWarning, match=f"{message}|per point"):
        result = pf.fit(experiment.card(*overrides), **options)
    assert message in result.warnings[0]
    assert result.has_converged == (not options)
    assert any(np.isinf(p.error) for p in result.parameters.values()) == ("direction" in message)


def test_steps_to_invalid_points_are_rejected(experiment):
    # The first full step takes the square root's argument below zero.
    result = pf.fit(
        experiment.card("parameters.sea=1", "input.formula.ubar=0.5 * sqrt(sea) * x^-0.1 * (1-x)^6")
    )
    assert result.has_converged
    assert result.parameters["sea"].value == pytest.approx(0.38**2, rel=1e-3)


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("parameters.Cu={value: 3, min: 4}", "bounds"),
        ("parameters.Cu={value: 3, prior: 0}", "positive width"),
        ("parameters.x=1", "a name is"),
        ("parameters.Bg=-1.2", "the integral diverges"),
        ("parameters.more={sum_rule: momentum, equals: 1}", "cannot be solved"),
        ("theory.alpha_s.value=alpha", "alpha"),
        ("data.q2_min=Cu", "cannot be fitted"),
        ("data=", "no data"),
    ],
)
def test_bad_cards_are_refused(experiment, override, message):
    with pytest.raises(pf.InputError, match=message):
        pf.fit(experiment.card(override))


def test_the_program_writes_results_a_card_and_a_set(experiment, run, tmp_path):
    experiment.scatter(2)
    (tmp_path / "out").mkdir()
    outputs = ["-o", "fit.json", "--write-card", "out/best.yaml", "--write-set", "out/Fit"]
    run("fit", "card.yaml", "--start", "Cu=3.5", "--hessian", 1, *outputs)
    written = json.loads((tmp_path / "fit.json").read_text())
    errors = [parameter["error"] for parameter in written["parameters"].values()]
    assert np.sqrt(np.diag(written["covariance"])) == pytest.approx(errors)
    assert written["points"] == 32 and written["converged"]
    assert np.all(pf.read_results(tmp_path / "fit.json")["prediction_plus"] > 0)
    best = pf.Card.load(tmp_path / "out/best.yaml")
    assert pf.compare(best).chi_square.total == pytest.approx(written["chi2"], abs=1e-3)
    fitted = pf.PdfSet(str(tmp_path / "out/Fit"))
    assert len(fitted) == 9
    assert fitted.member(0).xf(0.01, 10, "g") == pytest.approx(best.run()["g"][0], rel=1e-3)


def test_the_program_fails_if_the_fit_does_and_keeps_its_inputs(experiment, run):
    assert "NOT CONVERGED" in run("fit", "card.yaml", "--start", "Cu=6", "--max-steps", 1, status=1).stdout
    run("fit", "card.yaml", "--write-card", "card.yaml", status=2)
    assert experiment.path.read_text() == CARD


def test_ctrl_c_in_python_reports_the_best_point(experiment):
    def interrupt(progress):
        if progress.steps == 1:
            os.kill(os.getpid(), signal.SIGINT)

    with pytest.warns(pf.ResultWarning, match="best point so far.*'Cu'"), pytest.raises(KeyboardInterrupt):
        pf.fit(experiment.card().with_parameters(ELSEWHERE), progress=interrupt)


def test_ctrl_c_on_a_terminal_reports_the_best_point(experiment, program, tmp_path):
    (tmp_path / "fit.csv").write_text("earlier")
    ours, theirs = os.openpty()
    command = [program, "fit", "card.yaml", "--replicas", "10000", "-o", "fit.csv"]
    with subprocess.Popen(command, cwd=tmp_path, stderr=theirs) as process:
        shown = os.read(ours, 4096)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 128 + signal.SIGINT
    while select.select([ours], [], [], 0.2)[0]:
        shown += os.read(ours, 4096)
    os.close(ours)
    os.close(theirs)
    assert b"step 0" in shown and b"--start Cu=3" in shown
    assert (tmp_path / "fit.csv").read_text() == "earlier"


def test_the_hera_fit_is_that_of_xfitter(public):
    result = pf.fit(pf.Card.load(public.parent / "fits/hera-fit.yaml"))
    assert result.has_converged and not result.warnings
    assert result.chi2 == pytest.approx(1552.1, abs=0.5)
    # From second differences of a chi-square that was written apart.
    errors = [result.parameters[name].error for name in ("alphas", "Bg", "Cg")]
    assert errors == pytest.approx([0.00187, 0.051, 1.45], rel=0.03)
    assert result.parameters["alphas"].value == pytest.approx(0.1014, abs=0.0005)
    lines = (public / "dis/hera-1506.06042/xfitter-massless-fit/parsout_1").read_text().splitlines()
    theirs = {
        name.strip("'"): (float(value), float(error)) for _, name, value, error in map(str.split, lines)
    }
    for name, (value, _, is_free) in result.parameters.items():
        assert not is_free or abs(value - theirs[name][0]) < theirs[name][1], name


def test_a_nuclear_ratio_with_recombination_is_fitted(experiment):
    def hadron(shadowing):
        quark = f"(3 * x^0.8 * (1-x)^3 + 2 * ubar) * (1 - {shadowing} * exp(-20 * x))"
        return (
            f"{{Q: 2, formula: {{g: 2 * x^Bg * (1-x)^5, ubar: 0.1 * (1-x)^6, dbar: ubar, u: {quark}, d: u}}}}"
        )

    truth = {"depth": 0.2, "R": 0.5, "Bg": -0.1}
    changes = [
        f"parameters={truth}",
        "theory={order: NLO, recombination: {radius_fm: R}}",
        f"input={hadron('depth')}",
        f"nucleus={{A: 40, nucleon: {hadron(0)}}}",
        "data={files: [f2.csv]}",
    ]
    experiment.header = "# observable: F2(Ca)/F2(D)\n" + experiment.header
    experiment.measure(*changes)
    card = experiment.card(*changes)
    result = pf.fit(card.with_parameters({"depth": 0.1, "R": 0.7, "Bg": -0.05}), hessian_tolerance=0.05)
    assert np.abs(pulls_of(result, truth)).max() < 0.03
    rises = np.array([pf.compare(result.member(k)).chi_square.total for k in range(1, 7)]) - result.chi2
    assert (rises[::2] + rises[1::2]) / 2 == pytest.approx(0.05**2, rel=0.1)
