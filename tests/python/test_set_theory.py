"""A set's theory is the one that its numbers obey."""

from dataclasses import replace

import numpy as np
import pytest
import toy_sets as toy

import partonflow as pf

X = np.array([1e-4, 0.01, 0.3, 0.6])
FOUR = pf.VariableFlavours(1.5, np.inf, np.inf)


def run_card(text, errors=False):
    return pf.Card.parse(text).run(errors)


@pytest.mark.parametrize(
    ("theory", "keys"),
    [
        (toy.THEORY, {}),
        (toy.THEORY, {"AlphaS_MZ": 0.125}),
        (toy.THEORY, {"NumFlavors": 6, "MTop": 50}),
        (replace(toy.THEORY, flavours=FOUR), {"NumFlavors": None}),
        (replace(toy.THEORY, flavours=pf.FixedFlavours(4)), {"FlavorScheme": "fixed", "NumFlavors": None}),
        (replace(toy.THEORY, flavours=pf.FixedFlavours(3)), {"FlavorScheme": "fixed", "NumFlavors": 6}),
        (replace(toy.THEORY, order="LO", alpha_s=pf.AlphaS(order="NLO")), {"AlphaS_OrderQCD": 1}),
        (replace(toy.THEORY, order="LO", alpha_s=pf.AlphaS(order="NLO")), {}),
        (
            replace(toy.THEORY, flavours=FOUR, alpha_s=pf.AlphaS(flavours=toy.MASSES)),
            {"NumFlavors": 4, "AlphaS_NumFlavors": 5},
        ),
        (
            replace(toy.THEORY, alpha_s=pf.AlphaS(0.2, 6.0)),
            {"AlphaS_Type": "ode", "AlphaS_OrderQCD": 2, "AlphaS_Reference": 0.2, "AlphaS_MassReference": 6},
        ),
    ],
)
def test_a_set_evolves_into_itself_whatever_its_keys_say(tmp_path, theory, keys):
    member = toy.write(tmp_path / "S", theory, **keys).member()
    table = pf.evolve(member.theory, member.input(), q_max=100)
    assert toy.departure(table.xf(X, 100), toy.evolved(theory).xf(X, 100)) < 1e-4
    assert table.alpha_s(2) == pytest.approx(pf.alpha_s(theory, 2), rel=1e-5)


def test_another_coupling_draws_a_warning_unless_it_was_asked_for(tmp_path):
    start = toy.write(tmp_path / "S", replace(toy.THEORY, alpha_s=pf.AlphaS(0.112))).input()
    with pytest.warns(pf.ResultWarning, match="differs from the set's own alpha_s"):
        pf.evolve(pf.Theory("NLO"), start, q_max=10)
    assert not pf.evolve(replace(toy.THEORY, alpha_s=pf.AlphaS(0.12)), start, q_max=10).warnings


def test_the_last_of_two_equal_keys_counts(tmp_path):
    toy.write(tmp_path / "S", OrderQCD=0)
    with open(tmp_path / "S/S.info", "a") as info:
        info.write("OrderQCD: 1\n")
    assert pf.PdfSet(tmp_path / "S").theory().order == "NLO"


def test_a_member_may_follow_the_name(tmp_path):
    of_set = toy.write(tmp_path / "S", factors=[1, 1.01])
    want = of_set.member(1).xf(0.1, toy.START, "g")
    assert pf.PdfMember.load(tmp_path / "S/1").xf(0.1, toy.START, "g") == want
    card = f"input: {{lhapdf: {tmp_path}/S/1}}\noutput: {{x: 0.1, Q: {toy.START}, columns: g}}"
    assert run_card(card)["g"] == pytest.approx(want, rel=1e-4)


@pytest.mark.parametrize("x", [np.r_[toy.X[0], toy.X], np.r_[toy.X, 1.05]])
def test_repeated_knots_and_knots_above_one_are_no_damage(tmp_path, x):
    start = toy.write(tmp_path / "S", x=x).input()
    assert toy.departure(start(X), pf.preset("les-houches")(X)) < 1e-6


def test_a_scale_may_miss_the_lowest_knot_by_its_rounding(tmp_path):
    member = toy.write(tmp_path / "S").member()
    assert member.input(toy.START * (1 - 3e-6))(X) == pytest.approx(member.input()(X), rel=1e-4)
    with pytest.raises(pf.RangeError):
        member.input(1.39)


def test_an_input_between_the_q_knots_beats_lhapdfs_rule(tmp_path):
    member, want = toy.write(tmp_path / "S").member(), toy.evolved().xf(X, 7.7)
    assert member.input(7.7, interpolation="lhapdf")(X) == pytest.approx(member.xf(X, 7.7), rel=1e-12)
    assert toy.departure(member.input(7.7)(X), want) < toy.departure(member.xf(X, 7.7), want) / 3


def test_the_photon_can_be_read(tmp_path):
    member = toy.write(tmp_path / "S", photon=True).member()
    assert member.xfxQ(22, X, 10) == pytest.approx(0.001 * member.xfxQ(21, X, 10), rel=1e-7)
    assert member.xfxQ(0.1, 10)[22] > 0 and member.xfxQ(11, 0.1, 10) == 0


# The bands are those of LHAPDF 6.5.3's PDFSet::uncertainty.
@pytest.mark.parametrize(
    ("error_type", "band"),
    [
        ("replicas", [10.35, 1.0691118, 1.0691118]),
        ("Hessian", [10.0, 1.118034, 2.2715633]),
        ("symmhessian", [10.0, 2.539685, 2.539685]),
        ("replicas+as", [10.275, 1.4170833, 1.8325188]),
        ("hessian+as", [10.0, 1.118034, 2.2715633]),
        ("symmhessian+as+mb", [10.0, 1.5, 2.3259407]),
        ("hessian+#a*#b", [10.0, 1.118034, 2.2715633]),
        ("symmhessian+$a+#b", [10.0, 2.539685, 2.3345235]),
        ("hessian+as*mb", [10.0, 1.118034, 2.236068]),
    ],
)
def test_error_types_follow_lhapdf(tmp_path, error_type, band):
    (tmp_path / "S").mkdir()
    (tmp_path / "S/S.info").write_text(f"NumMembers: 7\nErrorType: '{error_type}'\n")
    got = pf.PdfSet(tmp_path / "S").uncertainty([10, 11, 9.5, 10.2, 10.4, 12, 9])
    assert np.array(got) == pytest.approx(band, rel=1e-6)


def test_members_that_contradict_the_error_type_draw_a_warning(tmp_path):
    of_set = toy.write(
        tmp_path / "S", factors=[1, 1.01, 0.99], ErrorType="replicas", member_keys={"PdfType": "error"}
    )
    with pytest.warns(pf.ResultWarning, match="PdfType"):
        of_set.uncertainty([1, 2, 3])


def test_a_denominator_keeps_its_own_theory_unless_it_is_given_one(tmp_path):
    other = pf.Theory("LO", pf.AlphaS(0.125), toy.MASSES)
    toy.write(tmp_path / "A")
    toy.write(tmp_path / "B", other)
    card = (
        f"input: {{lhapdf: {tmp_path}/A}}\noutput: {{x: {X.tolist()}, Q: 50, columns: g_ratio}}\n"
        f"denominator: {{input: {{lhapdf: {tmp_path}/B}}"
    )
    want = toy.evolved().xf(X, 50, "g") / toy.evolved(other).xf(X, 50, "g")
    assert run_card(card + "}")["g_ratio"] == pytest.approx(want, rel=1e-4)
    same = ", theory: {order: NLO, alpha_s: {value: 0.118}}}"
    assert run_card(card + same)["g_ratio"] == pytest.approx(1, rel=1e-4)


def test_two_whole_sets_are_divided_member_by_member(tmp_path):
    toy.write(tmp_path / "A", factors=[1, 1.02, 0.98], ErrorType="hessian")
    toy.write(tmp_path / "B", factors=[1, 1.01, 0.99], ErrorType="hessian")
    results = run_card(
        f"input: {{lhapdf: {tmp_path}/A, member: all}}\noutput: {{x: 0.1, Q: 50, columns: g_ratio}}\n"
        f"denominator: {{input: {{lhapdf: {tmp_path}/B, member: all}}}}"
    )
    assert results["g_ratio_plus"] == pytest.approx(1.02 / 1.01 - 1, rel=1e-3)
    assert results["g_ratio_minus"] == pytest.approx(1 - 0.98 / 0.99, rel=1e-3)
