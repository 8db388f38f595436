"""Data files are read as their authors meant them, or refused."""

import importlib
import sys
import warnings
from unittest import mock

import numpy as np
import pytest
import yaml
from hepdata_validator.data_file_validator import DataFileValidator

import partonflow as pf

# The converter imports these for formats that are not used here, and PyPI does not have them.
sys.modules.update({name: mock.MagicMock() for name in ("ROOT", "yoda")})
hepdata_converter = importlib.import_module("hepdata_converter")

TABLE = pf.evolve(pf.Theory("NLO"), pf.preset("les-houches"), x_min=1e-4, accuracy=1e-4)
X = [0.05, 0.2]
ERRORS = [{"label": "stat", "symerror": 0.03}, {"label": "sys", "asymerror": {"plus": 0.05, "minus": -0.03}}]


def series(name="F2", reaction="E+ P --> E+ X", errors=ERRORS, units=None, **qualifiers):
    given = {"RE": reaction, "Q**2": 3000, "SQRT(S)": 318, **qualifiers}
    return {
        "header": {"name": name, **({"units": units} if units else {})},
        "qualifiers": [{"name": key, "value": value} for key, value in given.items()],
        "values": [{"value": 0.5, **({"errors": [dict(e) for e in errors]} if errors else {})} for _ in X],
    }


@pytest.fixture(params=["yaml", "csv", "packed"])
def export(request, tmp_path):
    """Writes a valid table of HEPData, and converts it as its site does."""

    def write(*dependent, x=None):
        x = x or {"header": {"name": "X"}, "values": [{"value": value} for value in X]}
        table = tmp_path / "t.yaml"
        table.write_text(
            yaml.safe_dump({"independent_variables": [x], "dependent_variables": list(dependent)})
        )
        assert DataFileValidator().validate(file_path=str(table))
        if request.param == "yaml":
            return table
        keywords = [{"name": "observables", "values": ["F2"]}]
        about = {
            "name": "Table 1",
            "description": "Two lines,\nof text",
            "data_file": "t.yaml",
            "keywords": keywords,
        }
        (tmp_path / "submission.yaml").write_text(yaml.safe_dump_all([{"comment": "A test"}, about]))
        options = {
            "input_format": "yaml",
            "output_format": "csv",
            "table": "Table 1",
            "pack": request.param == "packed",
        }
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            hepdata_converter.convert(str(tmp_path), str(tmp_path / "t.csv"), options)
        return tmp_path / "t.csv"

    return write


def predicted(name, **settings):
    given = pf.DisSettings(**{"target": "proton", "sqrt_s": 318, **settings})
    return pf.structure_function(TABLE, name, X, 3000**0.5, settings=given)


@pytest.mark.parametrize(
    ("given", "name", "settings"),
    [
        ({}, "F2", {}),
        ({"name": "F2(C=CHARM)"}, "F2_charm", {}),
        ({"name": r"$F_2^{b\bar{b}}$"}, "F2_bottom", {}),
        ({"reaction": "E+ P --> E+ CHARM CHARMBAR X"}, "F2_charm", {}),
        ({"name": "$F_2^{C}$", "reaction": "MU+ C --> MU+ X"}, "F2", {"target": "C"}),
        ({"name": "$F_2^{N}$", "reaction": "MU+ FE --> MU+ X"}, "F2", {"target": "Fe"}),
        ({"name": "F2(Q=N)", "reaction": "E+ N14 --> E+ X"}, "F2", {"target": (7, 14)}),
        ({"name": r"$xF_3^{\gamma Z}$"}, "xF3_gZ", {}),
        (
            {"name": r"$\sigma_r^{cc}$", "reaction": r"$e^{-}p \rightarrow e^{-}X$"},
            "sigma_NC_eminus_charm",
            {},
        ),
        ({"reaction": "MU+ NE --> MU+ X"}, "F2", {"target": (10, 20)}),
        ({"reaction": "E- HE3 --> E- X"}, "F2", {"target": (2, 3)}),
        ({"name": "SIG(REDUCED)", "reaction": "E- P --> E- X"}, "sigma_NC_eminus", {}),
        ({"name": r"$\sigma_{red}$", "SQRT(S)": 250}, "sigma_NC_eplus", {"sqrt_s": 250}),
        (
            {"name": "SIG(C=RED)", "reaction": "E+ P --> NUEBAR X", "POL(E+)": -0.36},
            "sigma_CC_eplus",
            {"polarisation": -0.36},
        ),
        (
            {"name": "D2SIG/DX/DQ**2", "units": "PB/GEV**2", "reaction": "E- P --> NUE X"},
            "dsigma_CC_eminus",
            {},
        ),
    ],
)
def test_a_series_settles_its_observable(export, given, name, settings):
    data = pf.read_data(export(series(**given)))
    assert data.observables == [name] * 2
    assert data.uncertainty == pytest.approx(0.05)
    assert data.predict(TABLE) == pytest.approx(predicted(name, **settings), rel=1e-12)


@pytest.mark.parametrize(
    ("given", "options", "message"),
    [
        ({"name": "SIG", "reaction": "E- P --> E- X"}, {"observable": "sigma_NC_eplus"}, "electron beam"),
        ({"name": "SIG(REDUCED)"}, {"observable": "sigma_CC_eplus"}, "neutral current"),
        ({"name": "SIG(REDUCED)"}, {"observable": "dsigma_NC_eplus"}, "reduced"),
        ({"reaction": "NUMU FE --> MU- X"}, {"observable": "F2"}, "neutrino data"),
        ({"reaction": "NUMU FE --> MU- X"}, {"observable": "F2_nubar"}, "another neutrino beam"),
        ({"reaction": "NUMU FE --> MU- X"}, {}, "--observable"),
        ({"name": "F2(C=CHARM)"}, {"observable": "F2"}, "_charm"),
        ({"name": "$F_2^{N}$", "reaction": "MU+ NUCLEON --> MU+ X"}, {}, "--target"),
        ({}, {"target": "Ne"}, "another target"),
        ({"reaction": "E+ P --> E+ D*+ X"}, {}, "not inclusive"),
        ({"name": "F2(NAME=POMERON)"}, {}, "not understood"),
        ({"name": "D2SIG/DX/DY"}, {"observable": "dsigma_NC_eplus"}, "x and Q2"),
        ({"name": "D2SIG/DX/DQ**2", "units": "CM**2"}, {}, "units"),
        ({"Q**2": "10-200"}, {}, "central value"),
        ({}, {"series": [2]}, "series 1 to 1"),
        ({}, {"columns": {"sat": "stat"}}, "no column"),
    ],
)
def test_what_contradicts_a_series_is_refused(export, given, options, message):
    with pytest.raises(pf.InputError, match=message):
        pf.read_data(export(series(**given)), **options)


def test_each_series_keeps_its_beam(export):
    file = export(series("SIG(REDUCED)"), series("SIG(REDUCED)", "E- P --> E- X", **{"SQRT(S)": 250}))
    want = [*predicted("sigma_NC_eplus"), *predicted("sigma_NC_eminus", sqrt_s=250)]
    assert pf.read_data(file).predict(TABLE) == pytest.approx(want, rel=1e-12)
    assert pf.read_data(file, series=[2]).predict(TABLE) == pytest.approx(want[2:], rel=1e-12)
    with pytest.warns(pf.ResultWarning, match="series 2 .* left out"):
        assert len(pf.read_data(file, observable="sigma_NC_eplus")) == 2


def test_several_quantities_need_a_choice(export):
    file = export(series("FL"), series("F2"), series("R", errors=None))
    with pytest.raises(pf.InputError, match="--observable, --target or --series"):
        pf.read_data(file)
    assert pf.read_data(file, observable="F2").uncertainty == pytest.approx([0.05, 0.05])


def test_units_and_bins(export):
    x = {
        "header": {"name": "XB", "units": "10**-3"},
        "values": [{"low": 40, "high": 60}, {"low": 100, "high": 300}],
    }
    with pytest.warns(pf.ResultWarning, match="middle of each bin"):
        data = pf.read_data(export(series("D2SIG/DX/DQ**2", units="NB/GEV**2"), x=x))
    assert (data.x, data.value, data.uncertainty) == (pytest.approx(X), pytest.approx(500), pytest.approx(50))


@pytest.mark.parametrize(
    ("label", "size", "uncertainty", "warning"),
    [
        ("total", 0.05, 0.05, "taken as the total"),
        ("total", 0.13, 0.13, "taken as the total"),
        ("sys,total", 0.04, 0.05, "taken as the total"),
        ("sys,Total systematic uncertainty", 0.04, 0.05, "taken as the total"),
        ("sys,overall normalization", "2%", 0.05, "left out"),
        ("sys,other, excluding normalization", 0.12, 0.13, None),
        ("sys,norm", "2%", 0.05, "left out"),
        ("sys (%)", 24, 0.13, "per cent"),
        ("sys,total uncorrelated", 0.12, 0.13, None),
        ("sys,radiative", "24%", 0.13, None),
    ],
)
def test_an_error_counts_once_or_draws_a_warning(export, label, size, uncertainty, warning):
    file = export(series(errors=[*ERRORS, {"label": label, "symerror": size}]))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pf.ResultWarning)
        data = pf.read_data(file)
    assert data.uncertainty == pytest.approx(uncertainty)
    assert [warning in text for text in data.warnings] == ([True] if warning else [])
    assert pf.read_data(file, columns={label: "ignore"}).uncertainty == pytest.approx(0.05)


def test_an_error_can_be_called_correlated(export):
    file = export(series(errors=[*ERRORS, {"label": "sys,scale", "symerror": "-2%"}]))
    assert pf.read_data(file, columns={"sys,scale": "correlated"}).sources == {
        "sys,scale": pytest.approx(-0.01)
    }


@pytest.mark.parametrize(
    ("name", "reaction", "observable", "value"),
    [
        ("G1", "MU+ P --> MU+ X", "g1", 0.5),
        ("X*G1P", "E- P --> E- X", "xg1", 0.5),
        ("$A_1^{d}$", "MU+ DEUT --> MU+ X", "A1", 0.5),
        ("G1(Q=N)/F1(Q=N)", "E- HE3 --> E- X", "g1_over_F1", 0.5),
        ("SIG(L)/SIG(T)", "E- P --> E- X", "R", 0.5),
        ("2*X*F1", "E- P --> E- X", "xF1", 0.25),
        ("X*F3", "(NUMU + NUMUBAR) FE --> (MU- + MU+) X", "xF3_nuavg", 0.5),
        ("SIG(Q=FE)/SIG(Q=DEUT)", "E- FE --> E- X", "F2", 0.5),
    ],
)
def test_the_names_of_other_quantities(export, name, reaction, observable, value):
    data = pf.read_data(export(series(name, reaction)))
    assert (data.observables, data.value) == ([observable] * 2, pytest.approx(value))


def test_a_name_picks_its_reaction_and_target(export):
    reactions = {"RE(Q=N)": "E- N --> E- X", "RE(Q=P)": "E- P --> E- X"}
    file = export(series("F2(Q=N)", "E- DEUT --> E- X", **reactions), series("F2(Q=P)", **reactions))
    for target in ("neutron", "proton"):
        assert pf.read_data(file, target=target).predict(TABLE) == pytest.approx(
            predicted("F2", target=target)
        )


@pytest.mark.parametrize(
    ("name", "symbol", "target"), [("$F_2^N/F_2^D$", "N14", "N14:D"), ("$F_2^{Ca}/F_2^C$", "C", "Ca:C")]
)
def test_the_reactions_settle_a_letter_in_a_ratio(export, name, symbol, target):
    assert len(pf.read_data(export(series(name, f"E+ {symbol} --> E+ X")), target=target)) == 2


def test_g1_is_never_taken_for_x_g1(export):
    with pytest.warns(pf.ResultWarning, match="factor x"):
        assert pf.read_data(export(series("G1")), observable="xg1").observables == ["g1"] * 2
    with pytest.raises(pf.InputError, match="not among the observables"):
        pf.read_data(export(series("G2")), observable="g1")


def neutrinos(name, units, energy):
    given = series(name, "NUMUBAR FE --> MU+ X", units=units, **energy, Y=0.5)
    given["qualifiers"] = [own for own in given["qualifiers"] if own["name"] not in ("Q**2", "SQRT(S)")]
    return given


@pytest.mark.parametrize(
    ("name", "units", "energy", "value"),
    [
        ("((10**38)/E)*D2(SIG)/DX/DY", "CM**2/GEV", {"E": 200}, 0.5),
        ("(1/E(P=1))*D(SIG)/DX/DY", "FB/GEV", {"E(P=1)": "0.2 TeV"}, 0.05),
        ("1/E/A*D2(SIG)/D(X)/D(Y)", "10**-38 CM**2/GEV/NUCLEON", {"PLAB": "200 (BIN=100 TO 250)"}, 0.5),
        ("D2(SIG)/DX/DY", "PB", {"ELAB": 200}, 0.25),
    ],
)
def test_cross_sections_of_neutrinos(export, name, units, energy, value):
    data = pf.read_data(export(neutrinos(name, units, energy)))
    assert data.observables == ["dsigma_nubar"] * 2
    assert (data.value, data.uncertainty) == (pytest.approx(value), pytest.approx(value / 10))
    assert data.q2 == pytest.approx(2 * 0.938272 * 200 * 0.5 * np.array(X))


def test_square_centimetres_without_their_power(export):
    with pytest.warns(pf.ResultWarning, match="1e-38"):
        data = pf.read_data(export(neutrinos("1/E*D2(SIG)/DX/DY", "CM**2/GEV", {"E": 200})))
    assert data.value == pytest.approx(0.5)
    with pytest.raises(pf.InputError, match="Q2 is not given"):
        pf.read_data(export(neutrinos("1/E*D2(SIG)/DX/DY", "FB/GEV", {"E": "30 TO 100"})))


def test_the_beams_give_the_energy(export):
    given = series("SIG(REDUCED)", **{"SQRT(S)": 0, "E(P=1)": 27.5, "E(P=2)": 575})
    want = predicted("sigma_NC_eplus", sqrt_s=(4 * 27.5 * 575) ** 0.5)
    assert pf.read_data(export(given)).predict(TABLE) == pytest.approx(want, rel=1e-12)


def test_variables_with_other_names(export):
    given = series(**{"Q**2": "1 TO 60"})
    mean = {**series("MEAN(NAME=Q**2)", errors=None), "values": [{"value": 7}, {"value": 9}]}
    x = {"header": {"name": "W", "units": "MEV"}, "values": [{"value": 3000}] * 2}
    file = export(given, mean, x=x)
    if file.suffix == ".yaml":
        data = pf.read_data(file, series=[1])
        assert data.x == pytest.approx(data.q2 / (data.q2 + 9 - 0.938272**2))
        assert list(data.q2) == [7, 9]
    x = {"header": {"name": "MEAN(NAME=X)"}, "values": [{"value": value} for value in X]}
    assert list(pf.read_data(export(series(X="0 TO 1"), x=x)).x) == X


@pytest.mark.parametrize("name", ["X(NAME=POMERON)", "BETA", "ABS(T)", "ET(P=4,RF=BREIT)"])
def test_the_variable_of_another_process_is_refused(export, name):
    file = export(series(**{name: 0.03}))
    with pytest.raises(pf.InputError, match="no variable of inclusive scattering"):
        pf.read_data(file)
    assert list(pf.read_data(file, columns={name: "ignore"}).x) == X


@pytest.mark.parametrize(
    ("qualifiers", "warning"),
    [
        ({"TARGET THICKNESS": 3}, "'TARGET THICKNESS' is not used"),
        ({"X(NAME=NACHTMANN)": 0.3}, "NACHTMANN.* is not used"),
        ({"RE(Q=DENOM)": "E+ DEUT --> E+ X"}, "several targets"),
        ({"MEAN(NAME=Q**2)": 20}, "given twice"),
        ({"SYS": "3 PCT overall"}, "remark .* is not used"),
    ],
)
def test_an_unknown_qualifier_is_named(export, qualifiers, warning):
    with pytest.warns(pf.ResultWarning, match=warning):
        assert list(pf.read_data(export(series(**qualifiers)), target="proton").x) == X
    assert not pf.read_data(
        export(series(EPSILON=0.5, SYS="radiative corrections", **{"W**2": ">4"}))
    ).warnings


def test_an_unknown_key_is_named(tmp_path):
    given = series()
    given["values"][1]["erors"] = given["values"][1].pop("errors")
    x = {"header": {"name": "X"}, "values": [{"value": value} for value in X]}
    table = {"name": "Table 1", "independent_variables": [x], "dependent_variables": [given]}
    (tmp_path / "t.yaml").write_text(yaml.safe_dump(table))
    with pytest.warns(pf.ResultWarning, match="'erors' is not used") as said:
        pf.read_data(tmp_path / "t.yaml")
    assert len(said) == 1


def test_one_measurement_under_two_assumptions(export):
    with pytest.warns(pf.ResultWarning, match="same points"):
        pf.read_data(export(series(R=0), series(R="QCD")))


@pytest.mark.parametrize(
    "label", [r"$\delta_{tot}$", "error (total)", "stat+sys", "Total uncertainty", "exp", None]
)
def test_a_total_under_any_label_counts_once(export, label):
    total = {"symerror": 0.05, **({"label": label} if label else {})}
    with pytest.warns(pf.ResultWarning, match="taken as the total"):
        assert pf.read_data(export(series(errors=[*ERRORS, total]))).uncertainty == pytest.approx(0.05)


def test_errors_with_one_label_stay_apart(tmp_path):
    errors = [ERRORS[0], {"label": "sys", "symerror": 0.04}, {"label": "sys", "symerror": -0.12}]
    x = {"header": {"name": "X"}, "values": [{"value": value} for value in X]}
    table = {"independent_variables": [x], "dependent_variables": [series(errors=errors)]}
    (tmp_path / "t.yaml").write_text(yaml.safe_dump(table))
    with pytest.warns(pf.ResultWarning, match="several errors"):
        data = pf.read_data(tmp_path / "t.yaml", columns={"sys": "correlated"})
    assert data.sources == {"sys": pytest.approx(0.04), "sys_2": pytest.approx(-0.12)}
    assert data.uncertainty == pytest.approx(0.13)


def test_a_label_that_says_correlated(export):
    with pytest.warns(pf.ResultWarning, match="counts as uncorrelated"):
        pf.read_data(export(series(errors=[*ERRORS, {"label": "sys,corr", "symerror": 0.12}])))


def test_an_export_that_was_edited(tmp_path):
    file = tmp_path / "t.csv"
    start = "#: RE,E+ P --> E+ X\n#: Q**2,60\n"
    file.write_text(start + "X;F2;stat +;stat -\n0.1;0.5;0.02;-0.02\n")
    assert pf.read_data(file).q2 == 60
    file.write_text(start + "X;F2;stat +;stat -\n0,1;0,5;4,0%;-4,0%\n")
    assert pf.read_data(file).uncertainty == pytest.approx(0.02)
    file.write_text(start + "X,F2,stat +,stat -,sys +\n0.1,0.5,0.02,-0.02,0.1\n")
    with pytest.raises(pf.InputError, match="one side of an error"):
        pf.read_data(file)
    file.write_text(start + "X,F2,stat +,stat -\n0.1,0.5,0.02,\n")
    with pytest.warns(pf.ResultWarning, match="one side only"):
        assert pf.read_data(file).uncertainty == pytest.approx(0.01)
