"""Inputs that are probably not what their author meant, and equations beyond their range."""

import numpy as np
import pytest

import partonflow as pf

LO = pf.Theory("LO")


def shapes(x, power=0):
    return {"g": 1.7 * x ** (power - 0.1) * (1 - x) ** 5, "u": 5.1 * x ** (power + 0.8) * (1 - x) ** 3}


RIGHT = pf.Input(1.4, shapes)
WITHOUT_X = pf.Input(1.4, lambda x: shapes(x, -1))


@pytest.mark.parametrize(
    "options", [{"q_max": 10}, {"points": [(0.05, 100)]}, {"x_min": 1e-3, "scales": [5]}]
)
def test_a_function_that_gives_f_draws_the_warning_of_a_formula(options):
    evolver = pf.Evolver(LO, accuracy=1e-4, **options)
    for engine in (evolver, pf.Operator(evolver, RIGHT), pf.Operator(evolver, WITHOUT_X)):
        assert not engine.evolve(RIGHT).warnings
        with pytest.warns(pf.ResultWarning, match="the momentum sum is"):
            assert [notice.code for notice in engine.evolve(WITHOUT_X).notices] == ["input_not_unpolarised"]


def test_the_warning_gives_the_momentum_sum_and_comes_once():
    with pytest.warns(pf.ResultWarning, match=r"the momentum sum is 2\.5, not 1"):
        pf.evolve(LO, pf.Input(2, lambda x: {"g": 10 * (1 - x) ** 3}), q_max=5)
    card = pf.Card.parse("input: {Q: 2, formula: {g: 10 * (1-x)^3}}")
    with pytest.warns(pf.ResultWarning, match=r"the momentum sum is 2\.5, not 1"):
        assert len(pf.evolve(LO, card.input(), q_max=5).warnings) == 1


def test_the_nucleon_beside_a_nucleus_is_checked():
    nucleon = pf.Input(1.4, lambda x: {"u": 10 * (1 - x) ** 3, "g": (1 - x) ** 5})
    theory = pf.Theory("LO", recombination=pf.Recombination(5))
    with pytest.warns(pf.ResultWarning, match="nucleon: the momentum sum"):
        pf.evolve(theory, RIGHT.in_nucleus(4, nucleon), x_min=1e-3, q_max=3)


def test_other_kinds_have_no_momentum_sum():
    start = pf.Input(2, lambda x: {"g": 10 * (1 - x) ** 3})
    assert not pf.evolve(pf.Theory("LO", kind="fragmentation"), start, q_max=5).warnings


def test_the_check_asks_for_no_x_below_the_table():
    asked = []
    with pytest.warns(pf.ResultWarning, match="the momentum sum"):
        pf.evolve(LO, pf.Input(1.4, lambda x: asked.append(x.min()) or shapes(x, -1)), x_min=0.01, q_max=5)
    assert min(asked) >= 0.01 * (1 - 1e-12)


def card_with(*changes):
    text = """
        parameters: {a: 0.2, z: 2, as: 0.118, Beta: 1}
        theory: {order: LO}
        input: {Q: 2, define: {n: 3}, formula: {s: 0.1 * (1-x)^7, sbar: s, g: n * (1-x)^5}}
        output: {x: 0.1, Q: 2, columns: [g]}"""
    return pf.Card.parse(text, changes)


@pytest.mark.parametrize(
    ("changes", "written"),
    [
        (["nucleus.A=208", "input.formula.g=A^(-a) * (1-x)^5"], "A"),
        (["input.define.n=Z"], "Z"),
        (["input.formula.g=N * (1-x)^5"], "N"),
        (["input.formula.g=S"], "S"),
        (["theory.alpha_s={value: AS, Q: 91}"], "AS"),
        (["output.define={k: 2, y: K * g}"], "K"),
        (["denominator={input: {Q: 2, formula: {g: A * (1-x)^5}}}"], "A"),
    ],
)
def test_a_name_in_another_letter_case_draws_a_warning(changes, written):
    with pytest.warns(pf.ResultWarning, match=f"'{written}' is not defined.*for '{written.lower()}'"):
        assert len(card_with(*changes).run().warnings) == 1


@pytest.mark.parametrize(
    "change",
    [
        "input.formula.g=(1-X)^5 * PI / EXP(1)",
        "input.formula.g=beta(1, 2) * (1-x)^5 + SBAR",
        "input.define={A: 208, n: A^(-a)}",
        "output.columns=[G, f2, U_V]",
    ],
)
def test_built_in_names_hold_in_any_letter_case(change):
    assert not card_with(change).run().warnings


def recombined(k_ht, radius, **options):
    theory = pf.Theory("LO", recombination=pf.Recombination(radius, k_ht))
    return pf.evolve(theory, pf.preset("mrs-g"), accuracy=1e-4, **options)


@pytest.mark.filterwarnings("ignore::partonflow.ResultWarning")
@pytest.mark.parametrize("options", [{"q_max": 6}, {"scales": [2.5, 3, 6]}])
def test_recombination_never_turns_a_quark_negative_in_silence(options):
    negative = 0
    for k_ht in (None, 0, 1, 3, 10, 30):
        for x_min in (1e-3, 1e-4, 1e-5, 2e-6):
            table = recombined(k_ht, 1, x_min=x_min, **options)
            if table.xf(np.geomspace(x_min, 0.1, 9)[:, None], [2.5, 3, 6]).min() < -1e-6:
                negative += 1
                assert "nonlinear_term_dominates" in [notice.code for notice in table.notices]
    assert negative >= 3


def test_weak_recombination_is_not_blamed_for_negative_charm():
    theory = pf.Theory("NNLO", recombination=pf.Recombination(3, 1))
    table = pf.evolve(theory, pf.preset("les-houches"), x_min=1e-4, q_max=5, accuracy=1e-4)
    assert table.xf(1e-4, 1.51, "c") < 0 and not table.warnings
