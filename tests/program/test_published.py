"""Published sets and measurements."""

import numpy as np
import pytest

import partonflow as pf

WARNINGS = {
    "CT10nlo": None,
    "CT18NNLO": None,
    "EPPS21nlo_CT18Anlo_Pb208": None,
    "JAM17_PPDF_nlo": "kind polarised, but theory.kind",
    "LUXqed17_plus_PDF4LHC15_nnlo_30": "photon",
    "NNPDF23_lo_as_0119_qed": "photon",
    "NNPDF40_nnlo_as_01180": None,
    "PB-TMDNLO-HERAI+II-2018-set2": "not by DGLAP evolution",
    "myCT14llo_NF3": None,
    "myMSTW2008nlo90cl": None,
    "nCTEQ15WZSIH_FullNuc_208_82": None,
    "xFitterPI": "x ends at",
}


# Their knots are too few or too rough for 1e-3, and the accuracy that a run reports includes that.
COARSE = ("EPPS", "JAM", "LUX", "PB", "my")


@pytest.mark.filterwarnings("ignore::partonflow.ResultWarning")
@pytest.mark.parametrize("name", WARNINGS)
def test_a_set_evolves_with_only_the_warning_that_it_deserves(public, run, tmp_path, name):
    (tmp_path / "card.yaml").write_text(f"input: {{lhapdf: {name}}}\noutput: {{Q: 50, x: [0.002, 0.1, 0.6]}}")
    run("evolve", "card.yaml", "-o", "out.csv")
    results = pf.read_results(tmp_path / "out.csv")
    expected = [*filter(None, [WARNINGS[name]]), *(["too few knots"] if name.startswith("JAM") else [])]
    assert all(part in warning for part, warning in zip(expected, results.warnings, strict=True))
    assert name.startswith(COARSE) or float(results.settings["accuracy.reached"]) <= 1e-3
    finer = pf.Card.load(tmp_path / "card.yaml", ["accuracy=1e-6"]).run().values[:, 2:]
    scale = np.maximum(abs(finer), 1e-2 * abs(finer).max(axis=1, keepdims=True))
    assert np.max(abs(results.values[:, 2:] - finer) / scale) <= 1e-3
    if not name.startswith(("JAM", "PB")):  # These two do not follow unpolarised DGLAP.
        assert results["u"] == pytest.approx(pf.PdfSet(name).member().xf(results["x"], 50, "u"), rel=0.02)


def test_check_tells_a_sound_set_from_a_faulty_one(public, run):
    report = pf.PdfSet("CT18NNLO").check()
    assert report.momentum == pytest.approx(1, abs=1e-3) and report.up_valence == pytest.approx(2, abs=1e-2)
    assert max(departure.largest for departure in report.departures if departure.flavour == "u") < 0.01
    text = run("check", "nCTEQ15WZSIH_FullNuc_208_82").stdout
    assert "OrderQCD is spelt OrderQcd" in text and "34 of the 39 members have no file" in text


@pytest.mark.parametrize("name", ["EPPS21nlo_CT18Anlo_Pb208", "nCTEQ15WZSIH_FullNuc_208_82"])
def test_a_nuclear_set_is_never_isospin_averaged_again(public, name):
    with pytest.raises(pf.InputError, match="no proton"):
        pf.Card.parse(
            f"input: {{lhapdf: {name}}}\nstructure_functions: {{target: Pb}}\noutput: {{columns: F2}}"
        ).run()


@pytest.mark.filterwarnings("ignore:.*'sys_(uncor' is not used|norm' is left out)")
def test_every_plain_table_says_what_it_is(public):
    files = sorted((public / "dis").glob("*.csv"))
    comparison = pf.compare(pf.Card.parse("input: {preset: mrs-g}\naccuracy: 1e-3"), files, w2_min=12.5)
    assert len(comparison.data_sets) == len(files)
    assert np.median(comparison.points["prediction"] / comparison.points["data"]) == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize(
    ("plain", "exports", "flags"),
    [
        ("bcdms_f2p", [f"bcdms_p_hepdata/Table{k}.csv" for k in range(13, 24)], {}),
        ("nmc_f2d", [f"nmc_hepdata/Table{k}.csv" for k in range(17, 33)], {}),
        (
            "cdhsw_xf3_fe",
            [f"cdhsw_hepdata/Table{k}.yaml" for k in range(19, 30)],
            {"observable": "xF3_nuavg", "target": "Fe"},
        ),
    ],
)
@pytest.mark.filterwarnings("ignore:.*the normalisation error .* is left out")
def test_hepdata_exports_equal_the_plain_tables(public, plain, exports, flags):
    card = pf.Card.parse("input: {preset: mrs-g}")
    columns = {"sys_norm": "ignore"} if plain == "cdhsw_xf3_fe" else {}
    want = pf.compare(card, public / "dis" / f"{plain}.csv", columns=columns).points
    got = pf.compare(card, [public / "dis/original" / name for name in exports], **flags).points
    # The CDHSW export does not mark its second systematic error as a normalisation, so that counts.
    for column in ("x", "Q2", "data", "prediction", *([] if flags else ["uncertainty"])):
        assert got[column] == pytest.approx(want[column], rel=1e-6)


@pytest.mark.filterwarnings("ignore::partonflow.ResultWarning")
def test_asking_for_more_of_a_set_that_is_rough_near_one_gives_more(public):
    of_set = pf.PdfSet("EPPS21nlo_CT18Anlo_Pb208")
    start, theory = of_set.input(), of_set.theory()
    # As a plain function it counts as exact, and for one x alone the grid can follow every knot above it.
    want = pf.evolve(theory, pf.Input(start.q, start.xf), points=[(0.7, 100)], accuracy=3e-6).xf(0.7, 100)
    points = [(x, q) for q in (2, 10, 100) for x in (1e-5, 1e-3, 0.1, 0.3, 0.5, 0.7)]
    for accuracy in (1e-3, 3e-4, 1e-4):
        got = pf.evolve(theory, start, points=points, accuracy=accuracy).xf(0.7, 100)
        assert np.max(abs(got - want) / np.maximum(abs(want), 1e-2 * want.max())) < accuracy


@pytest.mark.filterwarnings("ignore:the accuracy reached")
def test_a_polarised_set_follows_its_own_grid(public, run):
    # Below x = 0.05 its knots are too far apart.
    output = "output: {Q: [3, 50, 1000], x: [0.05, 0.1, 0.3, 0.6]}"
    results = pf.Card.parse("theory: {kind: polarised}\ninput: {lhapdf: JAM17_PPDF_nlo}\n" + output).run()
    assert not any("theory.kind" in warning for warning in results.warnings)
    want = pf.PdfSet("JAM17_PPDF_nlo").member().xf(results["x"], results["Q"])
    assert np.all(abs(results.values[:, 2:] - want).max(axis=1) < 0.01 * abs(want).max(axis=1))
    assert "theory.kind: polarised" in run("check", "JAM17_PPDF_nlo").stdout
    assert pf.PdfSet("JAM17_PPDF_nlo").check(kind="unpolarised").kind == "unpolarised"


def xfitters_predictions(public, folder):
    lines = (public / "dis/hera-1506.06042" / folder / "fittedresults.txt").read_text().splitlines()
    return [
        float(row[6])
        for row in map(str.split, lines)
        if len(row) > 9 and "E" in row[0] and row[0][0].isdigit()
    ]


def test_chi_square_is_xfitters_on_its_own_predictions(public):
    folder = public / "dis/hera-1506.06042"
    names = ["NCep_920", "NCep_820", "NCep_575", "NCep_460", "NCem", "CCep", "CCem"]
    data = [pf.read_data(folder / f"HERA1+2_{name}-thexp.dat").cut(q2_min=3.5) for name in names]
    theory = xfitters_predictions(public, "xfitter-massless-fit")
    found = pf.chi_square(data, np.split(theory, np.cumsum([len(one) for one in data])[:-1]), "hera")
    assert (found.points, len(found.shifts)) == (1145, 169)
    assert found.total == pytest.approx(1550.77, abs=0.05)
    assert found.shifts["sysHZComb1003"] == pytest.approx(1.5142, abs=0.002)


def test_the_hera_combinations_table_equals_xfitters_file(public):
    own = pf.read_data(public / "dis/original/hera/HERA1+2_NCep_920.dat")
    other = pf.read_data(public / "dis/hera-1506.06042/HERA1+2_NCep_920-thexp.dat")
    assert own.observables == other.observables and own.sources.keys() == other.sources.keys()
    for name, shifts in own.sources.items():
        assert shifts == pytest.approx(other.sources[name], rel=1e-3, abs=1e-5), name


@pytest.mark.parametrize(
    ("card", "folder", "chi2", "within"),
    [("hera-massless", "xfitter-massless-fit", 1552.2, 0.5), ("hera-fonll", "xfitter-fonll", 1404.2, 10)],
)
def test_hera_is_predicted_as_by_xfitter(public, card, folder, chi2, within):
    comparison = pf.compare(pf.Card.load(public.parent / f"fits/{card}.yaml"))
    assert comparison.chi_square.total == pytest.approx(chi2, abs=within)
    assert comparison.points["prediction"] == pytest.approx(xfitters_predictions(public, folder), rel=5e-3)
