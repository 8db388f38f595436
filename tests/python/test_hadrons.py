"""Every way to a prediction takes the same hadron for a target, and gives the same number."""

import numpy as np
import pytest

import partonflow as pf

PROTON = "theory: {order: NLO}\ninput: {preset: les-houches}\n"
HELIUM = "{Q: 1.4, formula: {u: 4 * x^0.8 * (1-x)^3, d: 3 * x^0.8 * (1-x)^3}}"
TRITIUM = "{Q: 1.4, formula: {u: 3 * x^0.8 * (1-x)^3, d: 4 * x^0.8 * (1-x)^3}}"


@pytest.fixture
def measured(tmp_path):
    def write(observable, name="data.csv"):
        (tmp_path / name).write_text(
            f"# observable: {observable}\nx,Q2,value,stat\n0.6,9,1,0.1\n0.01,25,1,0.1\n"
        )
        return tmp_path / name

    return write


@pytest.mark.parametrize("target", ["proton", "deuteron", "iron"])
def test_evolve_compare_and_a_table_agree(measured, target):
    file = measured(f"F2 {target}")
    card = pf.Card.parse(PROTON)
    compared = pf.compare(card, file).points["prediction"]
    output = ["output={x: [0.6, 0.01], Q: [3, 5], columns: [F2]}", f"structure_functions.target={target}"]
    assert pf.Card.parse(PROTON, output).run()["F2"][[0, 3]] == pytest.approx(compared, rel=1e-6)
    table = card.table(x_min=0.01, q_max=5)
    assert pf.compare(table, file).points["prediction"] == pytest.approx(compared, rel=1e-5)
    assert list(pf.compare(table, file).points["prediction"]) == list(pf.read_data(file).predict(table))


def test_a_table_is_compared_with_the_settings_that_are_given(measured):
    file, table = measured("F2 proton"), pf.Card.parse(PROTON).table(x_min=0.005, q_max=10)
    found = pf.compare(table, file, settings=pf.DisSettings(target_mass=True)).points["prediction"]
    card = pf.Card.parse(PROTON, ["structure_functions.target_mass=true"])
    assert found == pytest.approx(pf.compare(card, file).points["prediction"], rel=1e-5)
    with pytest.raises(pf.InputError, match="its own settings"):
        pf.compare(card, file, settings=pf.DisSettings())


@pytest.mark.parametrize(
    ("a", "observables"),
    [
        (3, ["F2(He3)/F2(H3)"]),
        (40, ["F2(Ca)/F2(Ar)"]),
        (40, ["F2 calcium", "F2 argon"]),
        (59, ["F2 cobalt", "F2 nickel"]),
    ],
)
def test_one_input_does_not_serve_two_nuclei(measured, a, observables):
    files = [measured(name, f"{k}.csv") for k, name in enumerate(observables)]
    with pytest.raises(pf.InputError, match="one input for both nuclei"):
        pf.compare(pf.Card.parse(PROTON, [f"nucleus.A={a}"]), files)


def test_a_table_does_not_serve_two_nuclei_or_another_z(measured):
    table = pf.evolve(pf.Theory("LO"), pf.preset("les-houches").in_nucleus(3), x_min=0.01, q_max=5)
    with pytest.raises(pf.InputError, match="one input for both nuclei"):
        pf.read_data(measured("F2(He3)/F2(H3)")).predict(table)
    helium = pf.evolve(
        pf.Theory("LO"), pf.preset("les-houches").in_nucleus(3, protons=2), x_min=0.01, q_max=5
    )
    with pytest.raises(pf.InputError, match="has Z = 2"):
        pf.compare(helium, measured("F2 tritium"))


@pytest.mark.parametrize(("observable", "ratio"), [("F2(He3)/F2(H3)", 19 / 16), ("F2(H3)/F2(He3)", 16 / 19)])
@pytest.mark.parametrize("block", ["denominator: %s", "nuclei: [%s]"])
def test_mirror_nuclei_are_told_apart_by_z(measured, observable, ratio, block):
    other = block % f"{{nucleus: {{A: 3, Z: 1}}, input: {TRITIUM}}}"
    card = pf.Card.parse(f"theory: {{order: LO}}\ninput: {HELIUM}\nnucleus: {{A: 3, Z: 2}}\n{other}")
    # At this x the sea that evolution makes is below 1% of the quarks.
    assert pf.compare(card, measured(observable)).points["prediction"][0] == pytest.approx(ratio, rel=2e-3)


@pytest.mark.parametrize(("target", "share"), [("neutron", 0), ("deuteron", 0.5), ("Pb", 82 / 208)])
@pytest.mark.parametrize("more", [[], ["denominator.input={preset: les-houches}"]])
def test_the_target_of_a_denominator_applies_to_flavours(target, share, more):
    output = "output={x: [0.3], Q: [10], columns: [u, d, ubar, dbar, u_ratio, dbar_ratio, g_ratio]}"
    found = pf.Card.parse(PROTON, [output, f"denominator.target={target}", *more]).run()
    for own, other in (("u", "d"), ("dbar", "ubar")):
        below = share * found[own] + (1 - share) * found[other]
        assert found[f"{own}_ratio"] == pytest.approx(found[own] / below, rel=1e-6)
    assert found["g_ratio"] == pytest.approx(1, rel=1e-6)


def test_a_target_that_a_flavour_ratio_ignores_is_named():
    changes = ["output.columns=[u_ratio]", "denominator.target=proton", "structure_functions.target=neutron"]
    with pytest.warns(pf.ResultWarning, match="structure_functions.target applies"):
        pf.Card.parse(PROTON, changes).run()


@pytest.mark.parametrize("files", [3, 30])
def test_small_warnings_do_not_crowd_out_a_serious_one(tmp_path, files):
    paths = [tmp_path / f"{k}.csv" for k in range(files)]
    for path in paths:
        notes = ",".join(f"note{letter}" for letter in "abcdefg")
        path.write_text(f"# observable: F2 proton\nx,Q2,value,stat,{notes}\n1e-6,4,0.6,0.01{',1' * 7}\n")
    paths[-1].write_text(paths[-1].read_text().replace("0.01", "3"))
    card = pf.Card.parse(PROTON, ["theory={order: LO, recombination: {radius_fm: 0.2}}"])
    with pytest.warns(pf.ResultWarning):
        points = pf.compare(card, paths).points
    assert any(one.code == "nonlinear_term_dominates" and one.severity == "serious" for one in points.notices)
    assert any("errors exceed the values" in text for text in points.warnings)
    assert np.array_equal([one.text for one in points.notices], points.warnings)
