"""What a message suggests must work."""

import os
import re

import numpy as np
import pytest

import partonflow as pf

START = "input: {Q: 2, formula: {u: x * (1-x)^3}}\n"


def refusal(text):
    with pytest.raises(pf.InputError) as caught:
        pf.Card.parse(text)
    return str(caught.value)


@pytest.mark.parametrize("name", ["u_v", "uv", "d_v", "singlet", "T3", "s_plus", "valence"])
def test_a_sum_in_an_input_is_called_one(name, tmp_path):
    (tmp_path / "t.txt").write_text(f"x {name}\n0.1 1\n")
    for given in (f"formula: {{{name}: x}}", f"table: {tmp_path / 't.txt'}"):
        message = refusal(f"input: {{Q: 2, {given}}}")
        assert "is a sum of flavours" in message and "did you mean" not in message


@pytest.mark.parametrize(
    "text",
    [
        *(f"input: {{Q: 2, formula: {{{name}: x}}}}" for name in ("g1", "sea", "qbar", "q", "F2")),
        *(START + f"output: {{columns: [{name}]}}" for name in ("xg2", "F2_n", "F4", "T4", "q_v", "u_sea")),
        *(
            f"input: {{Q: 2, formula: {{ubar: x, g: {name}}}}}"
            for name in ("sbar", "u_v", "A", "atanh(x)", "coth(x)", "log2(x)")
        ),
        START + "theory: {order: N4LO}",
        START + "theory: {order: NNNLO}",
        START + "data: {y_min: 0.1}",
        START + "parameters: {Ag: 1}\ntheory: {alpha_s: {value: Bg}}",
    ],
)
def test_another_quantity_is_never_suggested(text):
    assert "did you mean" not in refusal(text)


@pytest.mark.parametrize(
    ("text", "typed", "meant"),
    [
        ("input: {Q: 2, formula: {NAME: x * (1-x)}}", "ubr", "ubar"),
        (START + "output: {columns: [NAME]}", "uv", "u_v"),
        (START + "output: {columns: [NAME]}", "alphas", "alpha_s"),
        (START + "output: {columns: [NAME]}", "singelt", "singlet"),
        (START + "theory: {NAME: {fixed: 3}}", "flavors", "flavours"),
        (START + "theory: {NAME: LO}", "odrer", "order"),
    ],
)
def test_a_slip_gets_a_suggestion_that_works(text, typed, meant):
    assert f"did you mean '{meant}'?" in refusal(text.replace("NAME", typed))
    pf.Card.parse(text.replace("NAME", meant))


def advice_for(path, x, values):
    np.savetxt(path, np.column_stack([x, values]), header="x u", comments="")
    with pytest.warns(pf.ResultWarning) as caught:
        pf.evolve(pf.Theory("LO"), pf.read_input_table(path, 2), accuracy=1e-6, q_max=5)
    return " ".join(str(one.message) for one in caught)


@pytest.mark.parametrize(
    "x", [np.linspace(0.005, 1, 200), np.linspace(0.02, 1, 50), np.geomspace(1e-4, 1, 90)]
)
@pytest.mark.parametrize("noise", [0.05, 0.002])
def test_noise_in_a_table_is_named_with_its_size(tmp_path, x, noise):
    scatter = 1 + noise * np.random.default_rng(1).normal(size=len(x))
    advice = advice_for(tmp_path / "t.txt", x, x**0.7 * (1 - x) ** 2 * scatter)
    found = re.search(r"scatter by about (\S+)%", advice)
    assert found and "add rows" not in advice, advice
    assert 0.5 < float(found[1]) / 100 / noise < 2


@pytest.mark.parametrize("noise", [1e-3, 1e-4])
def test_noise_is_named_also_where_the_rows_are_too_dense_to_follow(tmp_path, noise):
    x = np.concatenate([np.geomspace(1e-5, 0.1, 200, endpoint=False), np.linspace(0.1, 1, 200)])
    values = np.array([1.7 * x**-0.1 * (1 - x) ** 5, 5.1 * x**0.8 * (1 - x) ** 3, 3 * x**0.8 * (1 - x) ** 4])
    values *= 1 + noise * np.random.default_rng(1).normal(size=values.shape)
    np.savetxt(tmp_path / "t.txt", np.column_stack([x, *values]), header="x g u d", comments="")
    with pytest.warns(pf.ResultWarning, match="scatter by") as caught:
        pf.evolve(pf.Theory("NLO"), pf.read_input_table(tmp_path / "t.txt", 1.4), q_max=100)
    assert 0.5 < float(re.search(r"about (\S+)%", str(caught[0].message))[1]) / 100 / noise < 2


@pytest.mark.parametrize("rows", [12, 20, 30, 45])
def test_a_coarse_table_is_not_called_noisy(tmp_path, rows):
    x = np.geomspace(1e-4, 1, rows)
    assert "add rows" in advice_for(tmp_path / "t.txt", x, x**0.7 * (1 - x) ** 2 * (1 + np.sin(9 * x) / 3))


def test_one_string_counts_as_a_list_of_one(monkeypatch):
    from partonflow import lhapdf

    assert pf.Card.parse(START, "theory.order=LO").theory().order == "LO"
    monkeypatch.setenv("LHAPDF_DATA_PATH", "")
    lhapdf.setPaths("/some/sets")
    assert os.environ["LHAPDF_DATA_PATH"] == "/some/sets"


def test_plots_take_one_name():
    plot = pytest.importorskip("partonflow.plot")
    card = pf.Card.parse("theory: {order: LO}\ninput: {preset: les-houches}\noutput: {Q: 10}")
    table = card.table(accuracy=1e-3)
    for figure in (
        plot.against_x(table, 10, "ubar"),
        plot.against_q(table, 0.1, 21),
        plot.ratio(table, table, 10, "u_v"),
        plot.results(card.run(), "ubar"),
    ):
        assert len(figure.axes[0].lines) == 1


def test_no_advice_goes_beyond_the_limits():
    table = pf.evolve(pf.Theory("LO"), pf.preset("les-houches"), x_min=1e-4, q_max=10, accuracy=1e-3)
    for ask, advice, within, beyond in [
        (lambda x: table.xf(x, 5), "x_min", 1e-9, 1e-10),
        (lambda q: table.xf(0.1, q), "q_max", 1e20, 1e21),
        (lambda q: table.xf(0.1, q), "q_min", 1, 0.05),
        (lambda sqrt_s: table.luminosity("gg", 5, sqrt_s), "x_min", 1e3, 1e6),
    ]:
        for value in (within, beyond):
            with pytest.raises(pf.RangeError) as caught:
                ask(value)
            assert (advice in str(caught.value)) == (value == within)


def test_a_flag_is_named_as_it_is_where_the_user_stands(tmp_path):
    data = tmp_path / "data.csv"
    data.write_text("x,Q2,value,stat\n0.1,10,0.4,0.1\n0.2,10,0.3,0.1\n")
    text = f"""
        parameters: {{N: {{value: 1}}}}
        theory: {{order: LO}}
        input: {{Q: 2, formula: {{u: N * x^0.5 * (1-x)^3}}}}
        data: {{files: [{data}], target: proton}}"""
    with pytest.raises(pf.InputError, match="--observable is the keyword observable"):
        pf.compare(pf.Card.parse(text))
    with pytest.raises(pf.InputError, match="--observable is the keyword observable"):
        pf.read_data(data, target="proton")
    with pytest.raises(pf.InputError, match=r"--observable is data\.observable"):
        pf.fit(pf.Card.parse(text))
    assert pf.compare(pf.Card.parse(text), observable="F2").data_sets[0].points == 2
    pf.Card.parse(text, "data.observable=F2")
