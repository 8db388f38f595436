"""partonflow.lhapdf against the real library's answers."""

import json
import pickle

import lhapdf_script
import numpy as np
import pytest
import toy_sets as toy

import partonflow as pf
from partonflow import lhapdf


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    made = tmp_path_factory.mktemp("sets")
    lhapdf_script.write_sets(made)
    return made


@pytest.fixture(autouse=True)
def on_the_path(folder, monkeypatch):
    monkeypatch.setenv("LHAPDF_DATA_PATH", f"{folder}::")


def differences(got, want, place=""):
    if isinstance(want, dict | list):
        assert type(got) is type(want) and len(got) == len(want), place
        keys = want if isinstance(want, dict) else range(len(want))
        return [one for key in keys for one in differences(got[key], want[key], f"{place}/{key}")]
    # LHAPDF's quantiles, which rescale the confidence level, have about seven digits.
    tolerance = 1e-6 if "uncertainty" in place or "random" in place else 1e-10
    close = pytest.approx(want, rel=tolerance, abs=1e-14) if isinstance(want, float) else want
    return [] if got == close and type(got) is type(want) else [(place, got, want)]


def test_a_script_gets_the_real_librarys_answers(root):
    recorded = json.loads((root / "tests/lhapdf_answers.json").read_text())
    assert differences(json.loads(json.dumps(lhapdf_script.answers(lhapdf))), recorded) == []


@pytest.mark.filterwarnings("ignore:Replicas. ErrorType")
def test_uncertainties_agree_with_the_packages_own():
    for name in lhapdf_script.SETS:
        values = [pdf.xfxQ(21, 0.02, 7) for pdf in lhapdf.mkPDFs(name)]
        found = lhapdf.getPDFSet(name).uncertainty(values, 90)
        assert [found.central, *found.errs] == pytest.approx(
            np.array(pf.PdfSet(name).uncertainty(values, 90)), rel=1e-9
        )


def test_replicas_give_their_median_and_quantiles():
    found = lhapdf.getPDFSet("Replicas").uncertainty([0, 7, 1, 30, 2, 4, 3, 10], 70, alternative=True)
    assert (found.central, found.errmin, found.errmax) == (4, 2, 10)


def test_sets_are_found_by_number_and_through_paths(folder, tmp_path):
    assert lhapdf.availablePDFSets() == sorted(lhapdf_script.SETS)
    assert repr(lhapdf.mkPDF(900803)) == "<PDF Replicas/3>"
    with pytest.raises(RuntimeError, match="partonflow get"):
        lhapdf.mkPDF(900850)
    lhapdf_script.write_set(tmp_path, "Other", NumMembers=1, Extrapolator="error")
    (tmp_path / "pdfsets.index").write_text("# id name version\n77 Other 1\n14000 Absent 1\n")
    lhapdf.pathsPrepend(tmp_path)
    assert lhapdf.paths()[:2] == [str(tmp_path), str(folder)] and lhapdf.findFile("pdfsets.index")
    with pytest.raises(pf.RangeError, match="Extrapolator"):
        lhapdf.mkPDF(77).xfxQ(21, 1e-7, 10)
    with pytest.raises(pf.FileError, match="partonflow get Absent"):
        lhapdf.mkPDF(14001)


def test_what_would_go_wrong_in_silence_is_refused():
    pdf = lhapdf.mkPDF("Pairs")
    with pytest.raises(lhapdf.LhapdfError, match="equally many"):
        pdf.xfxQ(21, [0.1, 0.2], [10])
    with pytest.raises(lhapdf.LhapdfError, match="cannot be changed"):
        lhapdf.getConfig().set_entry("Interpolator", "linear")
    with pytest.raises(lhapdf.LhapdfError, match="unphysical"):
        pdf.xfxQ(21, 0.1, np.nan)
    assert pdf.xfxQ(21, [0.1, 0.2], 10) == pdf.xfxQ(21, [0.1, 0.2], [10, 10])


def test_the_configuration_counts_for_later_members(monkeypatch):
    monkeypatch.setattr(lhapdf.getConfig(), "_entries", dict(lhapdf.getConfig()._entries))
    before = lhapdf.mkPDF("Pairs")
    lhapdf.getConfig().set_entry("ForcePositive", 1)
    assert before.xfxQ(21, 1e-5, 1.2) < 0 == lhapdf.mkPDF("Pairs").xfxQ(21, 1e-5, 1.2)


def test_a_table_is_wrapped_like_a_set_and_warns_beyond_its_range():
    theory = pf.Theory(
        "NLO", flavours=pf.VariableFlavours(1.5, 4.5, np.inf, threshold_over_mass={"bottom": 2})
    )
    table = pf.evolve(theory, pf.preset("les-houches"), x_min=1e-5, q_max=100)
    pdf = lhapdf.mkPDF(pickle.loads(pickle.dumps(table)))
    assert pdf.xfxQ2(0.01, 100) == table.xfxQ(0.01, 10.0) and pdf.alphasQ(10) == table.alpha_s(10)
    assert (pdf.orderQCD, pdf.xMin, pdf.q2Max, pdf.quarkMass(5), pdf.quarkThreshold(5)) == (
        1,
        1e-5,
        1e4,
        4.5,
        9,
    )
    assert pdf.inRangeXQ(1e-5, 100) and not pdf.inRangeQ(101) and pdf.xfxQ(22, 0.1, 10) == 0
    wider = pf.evolve(theory, pf.preset("les-houches"), x_min=1e-6, q_max=200)
    with pytest.warns(pf.ResultWarning, match="extrapolated") as caught:
        assert pdf.xfxQ(21, 7e-6, 130) == pytest.approx(wider.xf(7e-6, 130, "g"), rel=0.01)
    assert caught[0].filename == __file__


def test_whole_numbers_may_be_floats_and_names_may_be_bytes():
    whole = lhapdf.getPDFSet(b"Pairs")
    pdf = whole.mkPDF(1.0)
    assert pdf.xfxQ(np.array([2.0, 0.0]), 0.1, 10) == [pdf.xfxQ(2, 0.1, 10), pdf.xfxQ(21, 0.1, 10)]
    assert pdf.quarkMass(4.0) == pdf.quarkMass(4) == pdf.info().get_entry(b"MCharm")
    assert lhapdf.findFile(b"Pairs/Pairs.info") == lhapdf.findFile("Pairs/Pairs.info") is not None
    with pytest.raises(lhapdf.LhapdfError, match="whole number"):
        pdf.xfxQ(2.5, 0.1, 10)


def test_keys_are_listed_and_types_are_checked(capsys):
    whole = lhapdf.getPDFSet("Pairs")
    info = whole.mkPDF(0).info()
    assert isinstance(info, lhapdf.PDFInfo) and "PdfType" in info.keys_local()
    assert "Verbosity" in set(whole.keys()) - set(whole.keys_local()) and whole.errorSize == whole.size - 1
    kinds = whole.errorInfo
    types = ["central", *["error"] * kinds.nmemCore, *["variation"] * kinds.nmemPar]
    whole._checkPdfType(types)
    for wrong in (types[1:], ["error", *types[1:]], ["central", "replica", *types[2:]]):
        with pytest.raises(lhapdf.LhapdfError, match="type"):
            whole._checkPdfType(wrong)
    whole._print()
    assert capsys.readouterr().out == f"Pairs, version {whole.dataversion}; {whole.size} PDF members\n"


@pytest.mark.parametrize(
    ("kind", "loops", "scheme", "answers"),
    [
        ("ode", 2, ("VARIABLE", -1), [0.17788, 0.118, 0.088467]),
        ("ode", 3, (lhapdf.FlavorScheme.FIXED, 4), [0.188294, 0.118, 0.084637]),
        ("ode", 3, (1, 5), [0.178151, 0.118, 0.086811]),
        ("analytic", 3, ("VARIABLE", 6), [0.178977, 0.118391, 0.087022]),
        ("analytic", 3, ("FIXED", 4), [0.175366, 0.112954, 0.082039]),
    ],
)
def test_a_bare_coupling_gives_the_answers_of_lhapdf_6_5_5(kind, loops, scheme, answers):
    coupling = lhapdf.mkBareAlphaS(kind)
    with pytest.raises(lhapdf.LhapdfError, match="call set"):
        coupling.alphasQ(10)
    for quark, mass in enumerate((0.005, 0.002, 0.1, 1.29, 4.19, 172.9), 1):
        coupling.setQuarkMass(quark, mass)
    for nf, value in ((3, 0.339), (4, 0.296), (5, 0.213)):
        coupling.setLambda(nf, value)
    coupling.setMZ(91.2)
    coupling.setAlphaSMZ(0.118)
    coupling.setOrderQCD(loops)
    coupling.setFlavorScheme(*scheme)
    assert [coupling.alphasQ(q) for q in (10, 91.2, 1000)] == pytest.approx(answers, abs=2e-6)


def test_a_members_coupling_changes_unless_it_is_a_table(tmp_path):
    toy.write(tmp_path / "Solved", AlphaS_Type="ode", AlphaS_OrderQCD=2)
    solved, tabulated = lhapdf.mkAlphaS(tmp_path / "Solved", 0), lhapdf.mkAlphaS("Pairs")
    before = tabulated.alphasQ(10)
    for coupling in (solved, tabulated):
        coupling.setAlphaSMZ(0.125)
    theory = pf.Theory("NLO", pf.AlphaS(0.125), toy.MASSES)
    assert solved.alphasQ(10) == pytest.approx(pf.alpha_s(theory, 10), rel=1e-6)
    assert tabulated.alphasQ(10) == before
    assert solved.flavorScheme(as_str=False) is lhapdf.FlavorScheme.VARIABLE
