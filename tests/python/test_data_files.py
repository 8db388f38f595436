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
        ("sys,overall normalization", "2%", 0.05, "left out"),
        ("sys,other, excluding normalization", 0.12, 0.13, None),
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


def plain(folder, header, row, **options):
    (folder / "d.csv").write_text(f"# observable: F2 proton\n{header}\n{row}\n")
    return pf.read_data(folder / "d.csv", **options)


@pytest.mark.parametrize(
    ("header", "row", "columns"),
    [
        ("x,Q2,value,stat,systematic", "0.1,9,0.5,0.03,0.04", {}),
        ("xB,Q,F2,stat%,sys (%)", "0.1,3,0.5,6,8", {}),
        ("x,Q2,value,stat,sys+,sys-", "0.1,9,0.5,0.03,0.05,-0.03", {}),
        ("x,Q2,value,stat,sys,sys_minus", "0.1,9,0.5,0.03,0.05,0.03", {}),
        ("x,Q2,value,stat,cor_scale", "0.1,9,0.5,0.03,-0.04", {}),
        ("a,b,c,d,f", "0.1,9,0.5,0.05,7", {"a": "x", "b": "Q2", "c": "value", "d": "total", "f": "ignore"}),
    ],
)
def test_the_columns_of_a_plain_table(tmp_path, header, row, columns):
    data = plain(tmp_path, header, row, columns=columns)
    assert np.concatenate([data.x, data.q2, data.value, data.uncertainty]) == pytest.approx(
        [0.1, 9, 0.5, 0.05]
    )


def test_a_plain_table_drops_nothing_in_silence(tmp_path):
    with pytest.warns(pf.ResultWarning, match="d.csv:2: column 'dF2' is not used"):
        plain(tmp_path, "x,Q2,value,stat,dF2", "0.1,9,0.5,0.03,0.04")
    with pytest.warns(pf.ResultWarning, match="column 'sys_uncor' is not used"):
        data = plain(tmp_path, "x,Q2,value,stat,sys,sys_uncor", "0.1,9,0.5,0.03,0.04,0.02")
    assert data.uncertainty == pytest.approx(0.05)
    with pytest.warns(pf.ResultWarning, match="per cent"):
        plain(tmp_path, "x,Q2,value,stat", "0.1,9,0.5,3")


XFITTER = """! A comment
&Data
  Name = 'Two points', Reaction = 'CC e+-p'
  TermName = 'R'
  TermInfo = 'type=sigred:flav=incl:echarge=-1:epolarity=0.3'
  TheorExpr = 'R'
  NData = 2  NColumn = 11
  ColumnType = 3*'Bin', 'Dummy', 'Sigma',
     6*'Error'
  ColumnName = 'Q2', 'x', 'y', 'z', 'Sigma', 'stat', 'uncor const', 'ignore', 'lumi:A', 'scale+', 'scale-'
  Percent = true, 2*.false., 3*T
&End
* Q2 x y
3000 0.05 0.59333096 0 0.5 6 0.04 9 2 3 -1
3000 0.2  0.14833274 0 0.5 6 0.04 9 2 -3 1
"""


def test_a_file_of_xfitter(tmp_path):
    file = tmp_path / "a.dat"
    file.write_text(XFITTER)
    data = pf.read_data(file)
    assert data.sources == {"lumi": pytest.approx([0.01, 0.01]), "scale": pytest.approx([0.01, -0.01])}
    assert data.uncertainty == pytest.approx((0.05**2 + 2 * 0.01**2) ** 0.5)
    assert data.predict(TABLE) == pytest.approx(0.7 * predicted("sigma_CC_eminus"), rel=1e-6)
    for old, new, message in [
        ("NData = 2", "NData = 3", "cut off"),
        ("&End", "", "&End"),
        ("TheorExpr = 'R'", "TheorExpr = '2*R'", "formula"),
        ("CC e+-p", "NC pp", "reaction"),
        ("3*T", "2*T", "Percent"),
        ("6*'Error'", "99999999*'Error'", "whole number"),
    ]:
        file.write_text(XFITTER.replace(old, new))
        with pytest.raises(pf.InputError, match=message):
            pf.read_data(file)


def test_an_export_that_was_edited(tmp_path):
    file = tmp_path / "t.csv"
    start = "#: RE,E+ P --> E+ X\n#: Q**2,60\n"
    file.write_text(start + "X;F2;stat +;stat -\n0.1;0.5;0.02;-0.02\n")
    assert pf.read_data(file).q2 == 60
    file.write_text(start + "X,F2,stat +,stat -,sys +\n0.1,0.5,0.02,-0.02,0.1\n")
    with pytest.raises(pf.InputError, match="one side of an error"):
        pf.read_data(file)
    file.write_text(start + "X,F2,stat +,stat -\n0.1,0.5,0.02,\n")
    with pytest.warns(pf.ResultWarning, match="one side only"):
        assert pf.read_data(file).uncertainty == pytest.approx(0.01)
