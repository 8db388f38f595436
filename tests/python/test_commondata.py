"""Folders in the format of NNPDF's commondata."""

import numpy as np
import pytest
import yaml

import partonflow as pf

TABLE = pf.evolve(pf.Theory("NLO"), pf.preset("les-houches"), x_min=1e-3, accuracy=1e-4)
X = [0.05, 0.2]
ERRORS = {
    "stat": ("ADD", "UNCORR", 0.03),
    "sys": ("MULT", "UNCORR", 0.04),
    "own": ("ADD", "CORR", 0.02),
    "norm": ("MULT", "LUMI", 0.05),
    "old": ("ADD", "SKIP", 9),
}


def errors_of(errors):
    return {
        "definitions": {
            name: {"description": "", "treatment": treatment, "type": kind}
            for name, (treatment, kind, _) in errors.items()
        },
        "bins": [{name: size for name, (_, _, size) in errors.items()} for _ in X],
    }


@pytest.fixture
def folder(tmp_path):
    def write(set_name="TOY_NC_NOTFIXED_P", name="EM-F2", more_bins=None, files=None, **keys):
        entry = {
            "observable_name": name,
            "observable": {"description": "Scattering", "label": "Toy", "units": ""},
            "process_type": "DIS_NC",
            "ndata": 2,
            "plotting": {"plot_x": "Q2"},
            "kinematics": {"variables": {"Q2": {"label": "Q2", "units": "$GeV^2$"}}, "file": "kin.yaml"},
            "data_central": "data.yaml",
            "data_uncertainties": ["errors.yaml"],
            "theory": {"FK_tables": [["TOY"]], "operation": "null"},
            **keys,
        }
        bins = [{"x": x, "Q2": 20, "y": 0.5, **(more_bins or {})} for x in X]
        contents = {
            "metadata.yaml": {"setname": set_name, "version": 1, "implemented_observables": [entry]},
            "kin.yaml": {
                "bins": [{k: {"min": None, "mid": v, "max": None} for k, v in b.items()} for b in bins]
            },
            "data.yaml": {"data_central": [0.5, 0.5]},
            "errors.yaml": errors_of(ERRORS),
            **(files or {}),
        }
        (tmp_path / set_name).mkdir(exist_ok=True)
        for file, content in contents.items():
            (tmp_path / set_name / file).write_text(yaml.safe_dump(content))
        return tmp_path / set_name

    return write


def structure_function(name, target):
    return pf.structure_function(TABLE, name, X, 20**0.5, y=0.5, settings=pf.DisSettings(target=target))


@pytest.mark.parametrize(
    ("set_name", "name", "observable", "target"),
    [
        ("TOY_NC_NOTFIXED_D", "EM-F2-HEPDATA", "F2", "deuteron"),
        ("HERA_CC_318GEV", "EP-SIGMARED", "sigma_CC_eplus", "proton"),
        ("HERA_NC_318GEV_EAVG", "CHARM-SIGMARED", "sigma_NC_eplus_charm", "proton"),
        ("CHORUS_CC_NOTFIXED_PB", "NB-SIGMARED", "dsigma_nubar", "Pb"),
    ],
)
def test_names_settle_the_observable(folder, set_name, name, observable, target):
    data = pf.read_data(folder(set_name, name))
    assert data.predict(TABLE) == pytest.approx(structure_function(observable, target), rel=1e-12)


def test_ratios(folder):
    theory = {"FK_tables": [["TOY_NC_EM_D_F2"], ["TOY_NC_EM_P_F2"]], "operation": "RATIO"}
    want = structure_function("F2", "deuteron") / structure_function("F2", "proton")
    assert pf.read_data(folder("TOY_NC_NOTFIXED", theory=theory)).predict(TABLE) == pytest.approx(want)
    assert (
        pf.read_data(folder("TOY_NC_9GEV_EN", "G1F1RATIO", theory=theory)).observables == ["g1_over_F1"] * 2
    )


def test_kinds_of_error_give_the_covariance(folder):
    data = [pf.read_data(folder("TOY_NC_NOTFIXED_" + target)) for target in "PD"]
    miss = np.full(4, 0.1)
    covariance = 0.05**2 * np.eye(4) + 0.02**2 * np.kron(np.eye(2), np.ones((2, 2))) + (0.05 * 0.6 / 0.5) ** 2
    assert pf.chi_square(data, [[0.6, 0.6]] * 2).total == pytest.approx(
        miss @ np.linalg.solve(covariance, miss)
    )


def test_variants_from_a_card(folder, tmp_path):
    variants = {
        "new": {"data_central": "new.yaml", "data_uncertainties": ["a.yaml", "b.yaml"], "experiment": "T"}
    }
    files = {
        "new.yaml": {"data_central": [0.4, 0.3]},
        "a.yaml": errors_of({"stat": ERRORS["stat"]}),
        "b.yaml": errors_of({"sys": ERRORS["sys"]}),
    }
    path = folder(files=files, variants=variants, data_uncertainties=[])
    for options in ({}, {"variant": "old"}):
        with pytest.raises(pf.InputError, match="--variant with one of new"):
            pf.read_data(path, **options)
    (tmp_path / "card.yaml").write_text(
        "input: {preset: les-houches}\n"
        f"data: {{files: [{{commondata: {path.name}, observable: em-f2, variant: new}}]}}"
    )
    points = pf.compare(pf.Card.load(tmp_path / "card.yaml")).points
    assert (list(points["data"]), points["uncertainty"]) == ([0.4, 0.3], pytest.approx(0.05))


@pytest.mark.parametrize(
    ("given", "warning"),
    [
        ({"cuts": [1]}, "the key 'cuts' is not used"),
        ({"theory": {"operation": "null", "shifts": {"A": 1}}}, "the key 'shifts' is not used"),
        ({"theory": {"operation": "null", "conversion_factor": 1000}}, "conversion_factor"),
        ({"observable": {"label": "Toy $F_2^d/F_2^p$"}}, "does not agree with its names"),
        (
            {"files": {"errors.yaml": errors_of({**ERRORS, "all": ("ADD", "UNCORR", 0.0735)})}},
            "if it is their total",
        ),
        ({"more_bins": {"angle": 3}}, "'angle' is not used"),
        ({"set_name": "TOY_CC_NOTFIXED_FE", "name": "NU-SIGMARED"}, "normalisation"),
    ],
)
def test_what_is_not_used_is_named(folder, given, warning):
    with pytest.warns(pf.ResultWarning, match=warning):
        pf.read_data(folder(**given))


@pytest.mark.parametrize(
    ("given", "options", "message"),
    [
        ({}, {"observable": "EM-FL"}, "one of its names: EM-F2"),
        ({}, {"target": "Fe"}, "another target"),
        ({"name": "ALL"}, {}, "not among the observables"),
        ({"process_type": "DY_Z_Y"}, {}, "only inclusive"),
        ({"observable": {"label": r"$\sigma_{c}^{\nu}$"}}, {}, "dimuons"),
        ({"theory": {"operation": "ASY"}}, {}, "operation"),
        ({"ndata": 3}, {}, "cut off"),
        ({"files": {"data.yaml": {"data_central": [0.5, None]}}}, {}, "data.yaml:3: .* not a finite number"),
        ({"files": {"errors.yaml": {**errors_of(ERRORS), "bins": [{"stat": 1}] * 2}}}, {}, "5 definitions"),
        ({"files": {"errors.yaml": errors_of({"stat": ("PERCENT", "UNCORR", 1)})}}, {}, "MULT"),
    ],
)
def test_folders_that_are_refused(folder, given, options, message):
    with pytest.raises(pf.InputError, match=message):
        pf.read_data(folder(**given), **options)
