"""Warnings on what comes out of a comparison or a fit. Any warning that a test does not expect fails it."""

import shutil
import warnings

import numpy as np
import pytest

import partonflow as pf

X = np.array([0.01, 0.03, 0.1, 0.2, 0.3, 0.5])
THEORY = "theory: {order: LO, flavours: {fixed: 4}}\n"
UP, DOWN = "2.1875 * x^0.5 * (1-x)^3", "1.23046875 * x^0.5 * (1-x)^4"
SPIN = "theory: {order: LO, kind: polarised}\ninput: {Q: 2, formula: {u: x * (1-x)^3, d: -6 * x * (1-x)^5}}"


def card_text(protons=1.0):
    """Valence quarks alone, of a nucleon that is this share of a proton."""
    up, down = (f"{share} * {UP} + {1 - share} * {DOWN}" for share in (protons, 1 - protons))
    return f"{THEORY}input: {{Q: 2, formula: {{g: 3 * (1-x)^5, u: {up}, d: {down}}}}}\n"


PROTON = card_text()


def f2(x, protons=1.0):
    up, down = 2.1875 * x**0.5 * (1 - x) ** 3, 1.23046875 * x**0.5 * (1 - x) ** 4
    return (protons * (4 * up + down) + (1 - protons) * (up + 4 * down)) / 9


def g1(x):
    return (4 * (1 - x) ** 3 - 6 * (1 - x) ** 5) / 18


@pytest.fixture
def write(tmp_path):
    def call(values, observable="F2 proton", name="a.csv", x=X, errors=None, **more):
        errors = 0.03 * np.abs(values) if errors is None else errors
        rows = np.column_stack(np.broadcast_arrays(x, 4, values, errors, *more.values()))
        header = f"# observable: {observable}\n" + ",".join(["x,Q2,value,stat", *more])
        np.savetxt(tmp_path / name, rows, delimiter=",", header=header, comments="")
        return tmp_path / name

    return call


def compare(files, *overrides, card=PROTON, **options):
    return pf.compare(pf.Card.parse(card, overrides), files, **options)


@pytest.mark.parametrize(
    ("values", "target", "words"),
    [
        (f2(X) / X, "proton", "lack a factor x"),
        (f2(X) * X, "proton", "a factor x too many"),
        (f2(X) * 1000, "proton", r"are 1e\+03 times .* another unit"),
        (f2(X, 0.5) * 2, "deuteron", "are 2 times .* per nucleus"),
        (f2(X, 26 / 56) * 56, "iron", "per nucleus"),
        (f2(X) * 0.5, "proton", "are 0.5 times .* a factor x or 2"),
        (f2(X) * [1, 1, 30, 30, 30, 30], "proton", "are 30 times"),
    ],
)
def test_data_of_another_size_name_their_likely_cause(write, values, target, words):
    with pytest.warns(pf.ResultWarning, match=rf"a\.csv: in the median the data.* {words}"):
        compare(write(values, f"F2 {target}"))


def test_a_reduced_cross_section_is_not_taken_for_the_differential_one(write):
    with pytest.warns(pf.ResultWarning, match="in the median .* reduced and a differential"):
        compare(write(f2(X), "dsigma_NC_eplus proton", y=0.3))


def test_outliers_and_a_poor_model_are_no_misreading(write):
    compare(write(f2(X) * [1, 1, 1, 1, 100, 100]))
    compare(write(f2(X) * 1.3))
    compare(write(f2(X) * 2, errors=f2(X)))


def test_placeholders_ask_for_predictions_alone(write):
    compare(write(1, x=np.linspace(0.5, 0.8, 50), errors=1))


def test_values_near_zero_are_judged_by_their_errors(write):
    x, random = np.linspace(0.02, 0.6, 40), np.random.default_rng(1)
    card = pf.Card.parse(SPIN)
    for error in (0.003, 0.03, 0.3):
        for _ in range(10):
            file = write(g1(x) + error * random.normal(size=40), "g1 proton", x=x, errors=error)
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", ".*errors exceed")
                pf.compare(card, file)
    x = np.array([0.02, 0.05, 0.1, 0.3, 0.4, 0.5])
    with pytest.warns(pf.ResultWarning, match="lack a factor x"):
        pf.compare(card, write(g1(x), "xg1 proton", x=x))
    with pytest.warns(pf.ResultWarning, match="sign is opposite"):
        pf.compare(card, write(-g1(x), "g1 proton", x=x))


def test_a_fit_is_judged_at_its_end(write):
    # At the start the predictions are too small by a factor 7, and the input is isoscalar.
    text = f"{THEORY}input: {{Q: 2, formula: {{u: a * {UP}, d: b * {DOWN}}}}}\n"
    files = [write(f2(X)), write(f2(X, 0), "F2 neutron", "b.csv")]
    text += f"data: {{files: [{files[0]}, {files[1]}]}}\n"
    for start in ("{a: 0.15, b: 0.15}", "{a: 0.75, b: 1.5}"):
        assert pf.fit(pf.Card.parse(text + f"parameters: {start}")).chi2 < 1e-3
    write(f2(X, 0) * 100, "F2 neutron", "b.csv")
    with pytest.warns(pf.ResultWarning) as said:
        pf.fit(pf.Card.parse(text + "parameters: {a: 1, b: {value: 1, fixed: true}}"))
    assert any("b.csv: in the median" in str(warning.message) for warning in said)


def test_a_file_that_comes_twice_is_named(write, tmp_path):
    file = write(f2(X))
    shutil.copy(file, tmp_path / "copy.csv")
    for other, words in [
        (file, r"a\.csv is given twice, so its 6 points"),
        (tmp_path / ".." / tmp_path.name / "a.csv", "its 6 points count twice"),
        (tmp_path / "copy.csv", r"copy\.csv holds the same data as .*a\.csv"),
    ]:
        with pytest.warns(pf.ResultWarning, match=words):
            compare([file, other])
        with pytest.warns(pf.ResultWarning, match=words):
            pf.chi_square([pf.read_data(file), pf.read_data(other)], [f2(X)] * 2)
    with pytest.warns(pf.ResultWarning, match="given twice"):
        compare([], f"data.files=[{file}, {{file: {file}, observable: F2_NC}}]")
    text = PROTON.replace("u: 1.0", "u: N") + f"parameters: {{N: 1}}\ndata: {{files: [{file}, {file}]}}"
    with pytest.warns(pf.ResultWarning, match="given twice"):
        pf.fit(pf.Card.parse(text))


def test_a_point_that_comes_twice_is_named(write):
    twice = X[[0, 1, 2, 1]]
    with pytest.warns(pf.ResultWarning, match=r"a\.csv:6: this point is also at .*a\.csv:4, and"):
        compare(write(f2(twice), x=twice))
    files = [write(f2(X[:4]), x=X[:4]), write(f2(X[2:]), name="b.csv", x=X[2:], sys=0.001)]
    with pytest.warns(pf.ResultWarning, match=r"b\.csv:3: this point is also at .*a\.csv:5 \(one of 2"):
        compare(files)


def test_what_only_looks_like_a_repeat_is_quiet(write):
    file = write(f2(X))
    compare([], f"data.files=[{{file: {file}, x_max: 0.15}}, {{file: {file}, x_min: 0.15}}]")
    compare([file, write(1.001 * f2(X), name="b.csv")])
    compare([file, write(f2(X), "F2 deuteron", "b.csv")])
    compare(write(f2(0.1), "sigma_NC_eplus proton", x=0.1, y=[0.2, 0.4]))
    # Two runs with the same bins agree in one value by chance; but one row in two files is no chance.
    x = np.linspace(0.01, 0.5, 30)
    run = write(f2(x), x=x)
    compare([run, write(f2(x) * [1, *[1.01] * 29], name="b.csv", x=x)])
    x[1:] += 0.001
    with pytest.warns(pf.ResultWarning, match="counts twice"):
        compare([run, write(f2(x), name="b.csv", x=x)])


@pytest.mark.parametrize(
    ("one", "other", "is_alike"),
    [
        ("cor_lumi", "cor_Lumi", True),
        ("cor_beam_energy", "cor-beam.energy", True),
        ("cor_lumi", "corr_lumi", True),
        ("cor_lumi", "corlumi", True),
        ("cor_lumi", "lumi", True),
        ("cor_1", "cor_01", True),
        ("cor_lumi", "cor_lumi", False),
        ("cor_lumi1", "cor_lumi2", False),
        ("cor_1_1", "cor_11", False),
        ("cor_100", "cor_10", False),
        ("cor_e+p", "cor_e-p", False),
    ],
)
def test_sources_that_differ_only_in_spelling(write, one, other, is_alike):
    data = [
        pf.read_data(write(factor * f2(X), name=file, **{source: 0.001}), columns={source: "correlated"})
        for file, factor, source in [("a.csv", 1, one), ("b.csv", 1.01, other)]
    ]
    if is_alike and set(data[0].sources) != set(data[1].sources):
        with pytest.warns(pf.ResultWarning, match=r"a\.csv and .*b\.csv differ only in spelling"):
            pf.chi_square(data, [f2(X)] * 2)
    else:
        assert len(pf.chi_square(data, [f2(X)] * 2).shifts) == (1 if is_alike or one == other else 2)


LEAD = 82 / 208


@pytest.mark.parametrize(
    ("protons", "nucleus", "target", "words"),
    [
        (1, "{A: 208}", "lead", "u = 2.00 and d = 1.00, not 1.39 and 1.61; it looks like a bound proton"),
        (1, "{A: 12, Z: 6}", "carbon", "not 1.50 and 1.50; it looks like a bound proton"),
        (1, "{A: 2}", "deuteron", "bound proton"),
        (0.5, "{A: 208}", "lead", "it is isoscalar"),
        (1 / 3, "{A: 3}", "He3", "u = 1.33 and d = 1.66, not 1.67 and 1.33"),
        (LEAD, None, "lead", "the input for the proton has .* nucleus.A"),
    ],
)
def test_valence_numbers_that_contradict_the_nucleus(write, protons, nucleus, target, words):
    file = write(f2(X, 0.6), f"F2 {target}")
    card = pf.Card.parse(card_text(protons), [f"nucleus={nucleus}"] if nucleus else [])
    for source in (card, card.table(x_min=1e-6, q_max=3)):
        with pytest.warns(pf.ResultWarning, match=words):
            pf.compare(source, file)


@pytest.mark.parametrize("x_min", [0.01, 0.1, 0.45])
def test_a_table_that_ends_early_is_judged_by_what_it_has(write, x_min):
    def table(protons, a):
        return pf.Card.parse(card_text(protons), [f"nucleus.A={a}"]).table(x_min=x_min, q_max=3)

    data = pf.read_data(write(f2(0.5), "F2 lead", x=[0.5]))
    data.predict(table(LEAD, 208))
    with pytest.warns(pf.ResultWarning, match=f"above x = {x_min}.* bound proton"):
        pf.read_data(write(f2(0.5), "F2 lead", x=[0.5])).predict(table(1, 208))
    pf.read_data(write(f2(0.5), "F2 He3", x=[0.5])).predict(table(2 / 3, 3))


def test_the_remedies_for_a_bound_proton_give_the_nucleus(write):
    file = write(f2(X, LEAD), "F2 lead")
    for found in (compare(file), compare(file, "nucleus.A=208", card=card_text(LEAD))):
        assert found.points["prediction"] == pytest.approx(f2(X, LEAD), rel=1e-5)
    found = compare(file, "nucleus.A=208", isoscalar=True)
    assert found.points["prediction"] == pytest.approx(f2(X, 0.5), rel=1e-5)


def test_a_bound_proton_is_noticed_in_a_set_a_fit_and_a_column(write, tmp_path):
    file = write(f2(X, LEAD), "F2 lead")
    pf.Card.parse(PROTON, ["output={Q: [2, 3, 4, 5]}"]).write_set("bound", tmp_path)
    with pytest.warns(pf.ResultWarning, match="bound proton"):
        compare(file, card=f"input: {{lhapdf: {tmp_path / 'bound'}, evolve: false}}\nnucleus: {{A: 208}}")
    text = PROTON.replace("u: 1.0", "u: N").replace("d: 0.0", "d: 0") + "parameters: {N: 1}\n"
    with pytest.warns(pf.ResultWarning, match="bound proton"):
        pf.fit(pf.Card.parse(text, ["nucleus.A=208", f"data.files=[{write(f2(X), 'F2 lead')}]"]))
    with pytest.warns(pf.ResultWarning, match="bound proton"):
        pf.Card.parse(PROTON, ["nucleus={A: 208, Z: 82}", "output.columns=[F2]"]).run()


@pytest.mark.parametrize(
    ("key", "own", "agreeing"),
    [
        ("polarisation", {"y": 0.3, "polarisation": 0.2}, 0.2),
        ("sqrt_s", {"sqrt_s": 300}, 300),
        ("sqrt_s", {"y": 4 / (X * 300**2)}, 300),
    ],
)
def test_a_setting_that_gives_way_to_the_file_says_so(write, key, own, agreeing):
    file = write(f2(X), "sigma_NC_eplus proton", **own)
    compare(file, f"structure_functions.{key}={agreeing}")
    with pytest.warns(pf.ResultWarning, match=rf"a\.csv: the file's own .* structure_functions\.{key}"):
        compare(file, f"structure_functions.{key}={agreeing / 2}")
