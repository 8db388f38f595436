"""Plain tables, and the text tables of the HERA combination, are read as their authors meant them."""

import pickle

import numpy as np
import pytest

import partonflow as pf

MASS = 0.938272


def plain(folder, header, row, notes="observable: F2 proton", **options):
    (folder / "d.csv").write_text(f"# {notes}\n{header}\n{row}\n")
    return pf.read_data(folder / "d.csv", **options)


@pytest.mark.parametrize(
    ("header", "row", "columns"),
    [
        ("x,Q2,value,stat,systematic", "0.1,9,0.5,0.03,0.04", {}),
        ("xB,Q,F2,stat%,sys (%)", "0.1,3,0.5,6,8", {}),
        ("x,Q2,value,stat,sys+,sys-", "0.1,9,0.5,0.03,0.05,-0.03", {}),
        ("x,Q2,value,stat,sys,sys_minus", "0.1,9,0.5,0.03,0.05,0.03", {}),
        ("x,Q2,value,stat,sys_hi,sys_lo", "0.1,9,0.5,0.03,0.05,-0.03", {}),
        ("x,Q2,value,stat,sys(+),sys(-)%", "0.1,9,0.5,0.03,0.05,6", {}),
        ("x,Q2,value,stat,cor_scale", "0.1,9,0.5,0.03,-0.04", {}),
        (",x,x_low,x_high,Q2,epsilon,E',value,error", "0,0.1,0,0.2,9,0.7,3,0.5,0.05", {}),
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


@pytest.mark.parametrize(
    ("notes", "header", "row", "observable", "x_q2_value"),
    [
        ("observable: g1 proton", "x,Q2,value,stat", "0.1,9,0.3,0.1", "g1", (0.1, 9, 0.3)),
        ("target: neutron", "x,Q2,A1,stat", "0.1,9,-0.1,0.2", "A1", (0.1, 9, -0.1)),
        ("observable: g1/F1 deuteron", "x,Q2,value,stat", "0.1,9,0.3,0.1", "g1_over_F1", (0.1, 9, 0.3)),
        ("observable: F2 proton", "x,Q2,R,F2,stat", "0.1,9,0.2,0.4,0.1", "F2", (0.1, 9, 0.4)),
        ("observable: F2(Ca)/F2(D)", "x,Q2,R,stat", "0.1,9,1.02,0.1", "F2", (0.1, 9, 1.02)),
        ("Q2 = 9 GeV^2", "x,value,stat,obs,target", "0.1,0.4,0.1,F2,d/p", "F2", (0.1, 9, 0.4)),
        ("observable: F2 proton", "x,Q2 (MeV^2),F2 (10^-2),stat", "0.1,9e6,40,1", "F2", (0.1, 9, 0.4)),
        ("observable: F2 Fe", "x,Q2,value,stat", "0.1,9,0.4,0.1", "F2", (0.1, 9, 0.4)),
        ("target: Fe", "x,y,E,dsigma_nu,stat", "0.1,0.5,90,1.5,0.1", "dsigma_nu", (0.1, 9 * MASS, 1.5)),
    ],
)
def test_what_a_plain_table_measures(tmp_path, notes, header, row, observable, x_q2_value):
    data = plain(tmp_path, header, row, notes)
    assert data.observables == [observable]
    assert (data.x[0], data.q2[0], data.value[0]) == pytest.approx(x_q2_value)


@pytest.mark.parametrize(
    ("notes", "header", "row", "warning"),
    [
        ("units: errors in per cent", "x,Q2,F2,stat", "0.1,9,0.5,0.1", "the comment .* is not used"),
        ("isoscalar: yes", "x,Q2,F2,stat", "0.1,9,0.5,0.1", "the comment .* is not used"),
        ("observable: F2, isoscalar", "x,Q2,F2,stat", "0.1,9,0.5,0.1", "--isoscalar"),
        ("target: marble", "x,Q2,F2,stat", "0.1,9,0.5,0.1", "'marble' is not understood"),
        ("errors: percent", "x,Q2,F2,stat", "0.1,9,0.5,0.1", "the comment .* is not used"),
        ("scale: 1.03", "x,Q2,F2,stat", "0.1,9,0.5,0.1", "the comment .* is not used"),
        ("observable: F2 x 100", "x,Q2,F2,stat", "0.1,9,0.5,0.1", "the words 'x 10'"),
        ("observable: F2 iron - lead", "x,Q2,F2,stat", "0.1,9,0.5,0.1", "several targets"),
        ("", "x,Q2,F2,sysp,sysm", "0.1,9,0.5,0.15,0.05", "the sides of one error"),
        ("Q2: 5", "x,Q2,F2,stat", "0.1,9,0.5,0.1", "given twice"),
        ("", "x,Q2,F2,stat,stat%", "0.1,9,0.5,0.1,20", "in another unit"),
        ("", "x,Q2,F2,stat_rel", "0.1,9,0.5,0.2", "fraction of the value"),
        ("", "x,Q2,err_Q2,F2,stat,status", "0.1,9,2,0.5,0.1,1", "'(err_Q2|status)' is not used"),
        ("", "x,Q2,F2,stat,g2,stat_g2", "0.1,9,0.5,0.1,1,1", "'(stat_)?g2' is not used"),
        ("", "x,Q2,F2,cor_1,cor_2,cor_tot", "0.1,9,0.5,0.06,0.08,0.1", "'cor_tot' is not used"),
        ("", "x,Q2,F2,stat,sys_norm", "0.1,9,0.5,0.1,0.02", "--normalisation-error"),
        ("", "x,Q2,F2,sys_cor", "0.1,9,0.5,0.1", "counts as uncorrelated"),
        ("observable: F2", "x,Q2,xF3,stat", "0.1,9,0.5,0.1", "its name says otherwise"),
        ("observable: F2", "x,Q2,F2,stat_F2,FL,stat_FL", "0.1,9,0.5,0.1,0.1,0.3", "'(stat_)?FL' is not used"),
    ],
)
def test_what_a_plain_table_leaves_in_doubt(tmp_path, notes, header, row, warning):
    with pytest.warns(pf.ResultWarning, match=warning):
        data = plain(tmp_path, header, row, notes, observable="F2", target="Fe")
    assert data.uncertainty == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("header", "rows", "message"),
    [
        ("x,Q2,value,stat,target", "0.1,9,0.5,0.1,p\n0.1,9,0.4,0.1,d", "changes from row to row"),
        ("x,xpom,Q2,value,stat", "0.1,0.2,9,0.5,0.1", "no variable of inclusive scattering"),
        ("x,Q2,F2 [nb],stat", "0.1,9,0.5,0.1", "units"),
    ],
)
def test_plain_tables_that_are_refused(tmp_path, header, rows, message):
    with pytest.raises(pf.InputError, match=message):
        plain(tmp_path, header, rows)


@pytest.mark.parametrize(
    ("names", "total"),
    [("stat,sys,error", [0, 1]), ("stat,sys_a,sys_b,syst", [1, 2]), ("stat,cor_a,unc_b", [0, 1])],
)
def test_a_total_is_known_by_its_size(tmp_path, names, total):
    parts = np.random.default_rng(5).uniform(0.01, 0.03, (8, names.count(",")))
    table = np.column_stack([parts, np.linalg.norm(parts[:, total], axis=1)])
    rows = "\n".join(
        f"0.{i + 1},9,0.5," + ",".join(f"{size:.2g}" for size in row) for i, row in enumerate(table)
    )
    with pytest.warns(pf.ResultWarning, match="taken as the total"):
        data = plain(tmp_path, "x,Q2,value," + names, rows)
    assert data.uncertainty == pytest.approx(np.linalg.norm(parts, axis=1), rel=0.05)


@pytest.mark.parametrize(
    ("notes", "observable", "message"),
    [
        ("target: proton\n# target: deuteron", "F2", "more than one target"),
        ("observable: F2 proton\n# target: Fe", "F2", "two targets"),
        ("observable: F2 proton (charm)", "F2", "_charm"),
        ("target: p\n# sqrt_s: 318\n# sqrt_s: 225", "sigma_NC_eplus", "make it a column"),
        ("target: p\n# beam: e-", "sigma_NC_eplus", "its beam is"),
    ],
)
def test_comments_that_disagree(tmp_path, notes, observable, message):
    with pytest.raises(pf.InputError, match=message):
        plain(tmp_path, "x,Q2,value,stat", "0.1,9,0.5,0.03", notes, observable=observable)


def test_the_error_of_an_ignored_column_stays_out(tmp_path):
    with pytest.warns(pf.ResultWarning, match="'stat_A1' is not used"):
        data = plain(
            tmp_path,
            "x,Q2,A1,stat_A1,g1,stat_g1",
            "0.1,9,0.2,0.03,0.3,0.02",
            "target: p",
            columns={"A1": "ignore"},
        )
    assert data.uncertainty == pytest.approx(0.02)


def test_errors_that_only_look_like_a_total(tmp_path):
    with pytest.warns(pf.ResultWarning, match="is added to them"):
        data = plain(tmp_path, "x,Q2,value,stat,sys_a,sys_b", "0.1,9,0.5,0.03,0.04,0.05")
    assert data.uncertainty == pytest.approx(0.05 * 2**0.5)
    sizes = np.random.default_rng(6).uniform(0.01, 0.03, (30, 3))
    rows = "\n".join(f"0.1,{9 + i},0.5,{a},{b},{c}" for i, (a, b, c) in enumerate(sizes))
    assert plain(tmp_path, "x,Q2,value,stat,sys,error", rows).uncertainty == pytest.approx(
        np.linalg.norm(sizes, axis=1)
    )


@pytest.mark.parametrize(
    ("names", "sizes"),
    [
        ("cor_lumi%", "8"),
        ("cor_lumi (%)", "8"),
        ("cor_lumi_percent", "8"),
        ("cor_lumi+,cor_lumi-", "0.05,-0.03"),
    ],
)
def test_a_source_keeps_its_name_in_any_unit(tmp_path, names, sizes):
    data = plain(tmp_path, f"x,Q2,value,stat,{names}", f"0.1,9,0.5,0.03,{sizes}")
    assert data.sources == {"cor_lumi": pytest.approx(0.04)}


def test_both_kinds_of_charged_current_table(tmp_path):
    file = tmp_path / "HERA1+2_CCep.dat"
    table = "Q2 x y Sigma stat uncor sys1 tot_noproc\n3000 0.08 0.37 {} 6 2 1 6.4\n"
    for value, observable in [(0.0177, "dsigma_CC_eplus"), (0.36, "sigma_CC_eplus")]:
        file.write_text(table.format(value))
        assert pf.read_data(file).observables == [observable]
    with pytest.raises(pf.InputError, match="reduced"):
        pf.read_data(file, observable="dsigma_CC_eplus")


def test_a_pickle_from_before_the_variants(tmp_path):
    data = plain(tmp_path, "x,Q2,value,stat", "0.1,9,0.5,0.03")
    del data._make.args[1].variant
    assert list(pickle.loads(pickle.dumps(data)).value) == [0.5]
