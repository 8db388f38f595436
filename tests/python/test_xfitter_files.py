"""The files of xFitter mean here what they mean there."""

import numpy as np
import pytest

import partonflow as pf

TABLE = pf.evolve(pf.Theory("NLO"), pf.preset("les-houches"), x_min=1e-4, accuracy=1e-4)
X = [0.05, 0.2]


def predicted(name, **settings):
    given = pf.DisSettings(**{"target": "proton", "sqrt_s": 318, **settings})
    return pf.structure_function(TABLE, name, X, 3000**0.5, settings=given)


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


COLUMNS = """NData = 2  NColumn = 7
  ColumnType = 3*'Bin', 'Sigma', 3*'Error'
  ColumnName = 'Q2', 'x', 'y', 'Sigma', 'stat', 'uncor', 'scale'
  Percent = 3*true"""
ROWS = "3000 0.05 0.59333096 0.5 6 8 2\n3000 0.2 0.14833274 0.5 6 8 2\n"
F2 = "Reaction = 'NC e+-p F2'"


def info(**values):
    return f" CInfo = {', '.join(map(repr, values))} DataInfo = {', '.join(map(str, values.values()))}"


def term(parameters):
    return f" TermName = 'R' TermSource = 'use:hf_scheme_DISNC' TermInfo = '{parameters}' TheorExpr = 'R'"


@pytest.fixture
def read(tmp_path):
    def write(keys, columns=COLUMNS, rows=ROWS):
        (tmp_path / "a.dat").write_text(f"&Data\n {columns}\n {keys}\n&End\n{rows}")
        return pf.read_data(tmp_path / "a.dat")

    return write


@pytest.mark.parametrize(
    ("keys", "name", "settings"),
    [
        (F2, "F2_NC", {}),
        (term("type=FL:flav=c"), "FL_NC_charm", {}),
        (term("type=F2:evolution=neutron"), "F2_NC", {"target": "neutron"}),
        (term("echarge=1:evolution=proton-QCDNUM"), "sigma_NC_eplus", {}),
        (F2 + term("type=sigred:echarge=1"), "sigma_NC_eplus", {}),
        ("Reaction = 'F2p'", "F2", {}),
        ("Reaction = 'muon p'" + info(echarge=-1, reduced=1), "sigma_NC_eminus", {}),
        ("Reaction = 'CC e+-p'" + info(echarge=1), "dsigma_CC_eplus", {}),
        ("Reaction = 'neutrino+p xF3'" + info(A1=56, Z1=26), "xF3_nuavg", {"target": "Fe"}),
        (F2 + info(A1=208, Z1=82, EMC=0), "F2_NC", {"target": "Pb"}),
        *[
            (F2 + info(A1=208, Z1=82, **{flag: 1}), "F2_NC", {"target": "D"})
            for flag in ("EMC", "NMC", "SLAC")
        ],
    ],
)
def test_reactions_and_targets(read, keys, name, settings):
    assert read(keys).predict(TABLE) == pytest.approx(predicted(name, **settings), rel=1e-6)


def test_values_in_other_units(read):
    assert read(F2 + info(A1=40, Z1=20, A2=2, Z2=1, ratio=1, pernucleus=1)).value == pytest.approx(0.025)
    data = read("Reaction = 'antineutrino+p CC'" + info(echarge=-1, reduced=0))
    energy = 3000 / (2 * 0.938272 * 0.05 * 0.59333096)
    assert data.observables == ["dsigma_nubar"] * 2
    assert data.value == pytest.approx(0.5e-36 / energy / 1e-38)


@pytest.mark.parametrize(
    "scales", ["(3) = 3", " = 1,,3", " = ,,3", " = 1,\n ,3", " = 2*,3", "(1:3:2) = 1, 3"]
)
def test_scaled_errors(read, scales):
    assert read(F2 + " SystScales" + scales).uncertainty == pytest.approx(0.005 * np.sqrt(36 + 64 + 36))


def test_additive_errors(read):
    # A shift b moves the prediction 0.6 by 2% of the data if it is additive, and by 2% of itself if not.
    for keys, shift in [(" ForceAdditive = .true.", 0.01), ("", 0.012)]:
        miss = np.full(2, 0.1)
        want = miss @ np.linalg.solve(0.05**2 * np.eye(2) + shift**2, miss)
        assert pf.chi_square([read(F2 + keys)], [[0.6, 0.6]]).total == pytest.approx(want)


@pytest.mark.parametrize(
    ("keys", "warning"),
    [
        (F2 + " Weight = 2", "the key 'weight' is not used"),
        (F2 + info(theoryunit=1000), "the key 'theoryunit' is not used"),
        (term("type=F2:muR=2"), "the key 'muR' is not used"),
        (term("type=F2:epolarity=0.3"), "polarisation is not used"),
        (F2 + "\n&End\n&StatCorr Name1 = 'a'", "the namelist 'statcorr' is not used"),
        (F2 + " ColumnName(7) = 'statistical'", "counts as a correlated source"),
        (F2 + " ColumnName(7) = 'scale+'", "one side only"),
        (F2 + " ColumnName(3) = 'angle'", "column 'angle' is not used"),
        (F2 + " ColumnName(6) = 'uncor+', 'uncor-'", "count as two errors"),
        (F2 + " ColumnName(8) = 'more'", "the first are used"),
        (F2 + " NData = 1", "only the first 1 rows"),
    ],
)
def test_what_is_not_used_is_named(read, keys, warning):
    with pytest.warns(pf.ResultWarning, match=warning):
        assert len(read(keys)) == (1 if "NData" in keys else 2)


def test_what_is_harmless_is_quiet(read):
    rows = "Q2 x y Sigma stat uncor scale\n" + ROWS.replace("2\n", "2 ! a remark, 3\n")
    data = read(
        F2 + " IndexDataset = 3 NInfo = 1" + info(NPDFs_ABM=3) + "\n&End\n&PlotDesc PlotN = 1", rows=rows
    )
    assert list(data.x) == X


def test_percent_that_is_too_short(read):
    with pytest.warns(pf.ResultWarning, match="like the others"):
        data = read(F2, COLUMNS.replace("3*true", "2*true"))
    assert data.sources == {"scale": pytest.approx(0.01)}


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (term("type=F2:evolution=mine"), "--target"),
        (F2 + info(A1=12), "both A1 and Z1"),
        (F2 + " ColumnName(3) = 'Q2min'", "integrated"),
        (F2 + " ColumnName(3) = 'beta'", "no variable of inclusive"),
        (F2 + " ColumnName(7) = 'scale:O'", "treatment"),
        (F2 + " Percent(2) = 1", "true or false"),
    ],
)
def test_what_cannot_be_predicted_is_refused(read, keys, message):
    with pytest.raises(pf.InputError, match=message):
        read(keys)
