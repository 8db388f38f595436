"""Sum rules against closed forms: through kinks, steps, peaks and slow tails."""

import math

import numpy as np
import pytest
from scipy.special import beta, digamma

import partonflow as pf


def card(rule, formulas):
    return pf.Card.parse(
        f"""
        parameters: {{N: {{sum_rule: {rule}, equals: 1}}}}
        theory: {{order: LO}}
        input: {{Q: 2, formula: {formulas}}}
        output: {{x: [0.3], Q: [2], columns: [g, u]}}
        """.replace("\n        ", "\n")
    )


def gaussian(centre, width):
    return f"exp(-((x - {centre}) / {width})^2 / 2)", width * math.sqrt(2 * math.pi)


@pytest.mark.parametrize(
    ("shape", "integral"),
    [
        ("(1-x)^5 * min(1, 0.7 + 3*x)", 1 / 6 - 0.05 + (1 - 0.9**7) / 14),
        ("abs(x - 0.5001)", (0.5001**2 + 0.4999**2) / 2),
        ("max(0, 0.37 - x)", 0.37**2 / 2),
        ("(x < 0.123 ? 2 : 1) * (1-x)", 0.5 + 0.123 - 0.123**2 / 2),
        gaussian(0.2, 0.01),
        gaussian(0.6, 0.001),
        gaussian(1e-4, 1e-6),
        ("x^-0.98 * (1-x)^3", beta(0.02, 4)),
        ("x^-0.95 * (1 + 3 * x^0.05) * (1-x)^5", beta(0.05, 6) + 3 * beta(0.1, 6)),
        ("-x^-0.9 * log(x) * (1-x)", beta(0.1, 2) * (digamma(2.1) - digamma(0.1))),
        ("x^0.5 * (1-x)^0.2", beta(1.5, 1.2)),
        ("min(x^-0.9, 1e9)", 10 - 0.9),
        ("1e-30 * (1-x)^4", 2e-31),
    ],
)
@pytest.mark.parametrize(
    ("rule", "formulas"), [("momentum", '{g: "N * (%s)"}'), ("u_valence", '{u: "N * x * (%s)"}')]
)
def test_the_normalisation_is_that_of_the_closed_form(shape, integral, rule, formulas):
    assert card(rule, formulas % shape).parameters()["N"] == pytest.approx(1 / integral, rel=3e-9)


@pytest.mark.parametrize(("valence", "sea"), [(0.05, -0.1), (0.3, -0.5), (0.8, -0.3), (0.1, 0.5)])
def test_a_valence_number_is_found_under_a_larger_sea(valence, sea):
    made = card("u_valence", f"{{ubar: 0.1 * x^{sea} * (1-x)^7, u: ubar + N * x^{valence} * (1-x)^3}}")
    error = abs(made.parameters()["N"] * beta(valence, 4) - 1)
    assert error < 1e-7 and error <= made.input().relative_error + 1e-12


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("4 * (1-x)^N", 3),
        ("0.05 * x^N", -0.95),
        ("2 * x * (2 - 0.03 / N)", 0.03),
        ("1e-7 * exp(N) * 2 * x", math.log(1e7)),
    ],
)
def test_a_rule_that_is_not_linear_in_its_parameter(formula, value):
    assert card("momentum", f"{{g: {formula}}}").parameters()["N"] == pytest.approx(value, rel=1e-8)


def test_the_error_of_an_integral_is_in_the_estimate():
    # A double has too few digits of 1 - x for the end of this integral.
    made = card("momentum", "{g: N * (1-x)^-0.7}")
    error = abs(made.parameters()["N"] / 0.3 - 1)
    assert 1e-6 < error < made.input().relative_error < 1e-2
    with pytest.warns(pf.ResultWarning) as caught:
        results = made.run(errors=True)
    assert any("sum rules' integrals" in str(one.message) for one in caught)
    assert abs(results["g"][0] - 0.3 * 0.7**-0.7) <= results["g_error"][0]


@pytest.mark.parametrize(
    ("rule", "formulas"),
    [
        ("momentum", "{g: N * x^-1.001 * (1-x)^5}"),
        ("momentum", "{g: N * (1-x)^5 / x}"),
        ("momentum", "{g: N * (1-x)^5 * (1 + 1e-6 * x^-1.1)}"),
        ("momentum", "{g: N * x^0.5 * (1-x)^-1.1}"),
        ("u_valence", "{u: N * x / (1-x)}"),
        ("u_valence", "{u: N * (1-x)^3}"),
        ("u_valence", "{ubar: 0.1 * x^-0.1, u: 1.0001 * ubar + N * x * (1-x)^3}"),
    ],
)
def test_a_divergent_integral_is_refused(rule, formulas):
    with pytest.raises(pf.InputError, match=r"parameters\.N: .*diverges"):
        card(rule, formulas)


def test_an_input_that_ends_in_x_is_continued_below_that():
    def model(p):
        def xf(x):
            assert x.min() >= 1e-6
            return {"u": p["N"] * x**0.3 * (1 - x) ** p["C"]}

        return pf.FitModel(pf.Input(2, xf, x_min=1e-6))

    block = pf.ResidualBlock("power", lambda p: [p["C"] - 3])
    result = pf.fit(pf.FitProblem({"C": 3.0, "N": pf.SumRule("u_valence", 2)}, model, residuals=[block]))
    assert result.parameters["N"].value == pytest.approx(2 / beta(0.3, 4), rel=1e-6)
    slope = result.parameters["N"].value * (digamma(4.3) - digamma(4))
    assert result.parameters["N"].error == pytest.approx(np.abs(slope), rel=1e-4)
