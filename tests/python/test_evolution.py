import _thread
import dataclasses
import pickle
import resource
import threading

import numpy as np
import pytest

import partonflow as pf

START = pf.preset("les-houches")
THEORY = pf.Theory("NNLO", pf.AlphaS(0.35, START.q), pf.VariableFlavours(1.414213563, 4.5, 175))
SMALL = {"accuracy": 1e-3, "x_min": 1e-3, "q_max": 10}


@pytest.fixture(scope="module")
def table():
    return pf.evolve(THEORY, START)


@pytest.fixture(scope="module")
def operator():
    return pf.Operator(pf.Evolver(THEORY, **SMALL), START)


def scaled(factor):
    return pf.Input(START.q, lambda x: factor * START(x))


def test_a_table_has_the_published_values_and_broadcasts(table):
    assert table.xf(0.1, 100, "g") == pytest.approx(0.85266, rel=2e-5)
    x, q = np.geomspace(1e-9, 0.9, 30)[:, None], np.geomspace(2, 1e4, 10)
    everything = table.xf(x, q)
    assert everything.shape == table.error(x, q).shape == (30, 10, 13)
    assert table.xf(x, q, -2) == pytest.approx(everything[..., pf.FLAVOURS.index("ubar")], rel=1e-9)
    assert table.xf([], 10).shape == (0, 13)
    assert 0 < table.error(0.1, 100, "g") < 1e-6 and table.accuracy < 1e-6 and table.warnings == []
    assert (table.x_min, table.q_min, table.q_max, table.nf(10), table.theory) == (
        1e-9,
        START.q,
        1e4,
        5,
        THEORY,
    )
    assert table.xf(0.1, 4.5, "b", nf=4) == table.xf(0.1, 4.5, nf=4)[-2] == 0 != table.xf(0.1, 4.5, "b")
    assert table.alpha_s([4.5, 3], nf=4) == pytest.approx(pf.alpha_s(THEORY, [4.5, 3], nf=4))
    assert table.momentum(10) == pytest.approx(1, abs=1e-4) and table.valence_number(
        "d", 10
    ) == pytest.approx(1, abs=1e-3)
    assert table.moment("g", 2, START.q) == pytest.approx(0.36486, abs=1e-5)


def test_a_table_answers_as_lhapdf_does(table):
    gluon = table.xf(0.1, 10, "g")
    assert table.xfxQ(21, 0.1, 10) == table.xfxQ(0, 0.1, 10) == table.xfxQ2(21, 0.1, 100) == gluon
    assert table.xfxQ(0.1, 10)[21] == table.xfxQ([2, 21], 0.1, 10)[1] == pytest.approx(gluon)
    assert table.xfxQ(22, 0.1, 10) == 0 and sorted(table.xfxQ2(0.1, 100)) == table.flavors()
    assert table.alphasQ(100) == table.alphasQ2(1e4) == pytest.approx(0.115605, abs=1e-6)


def test_an_input_is_called_once_for_the_whole_grid(operator):
    calls = []

    def xf(x):
        calls.append(len(x))
        return dict(zip(pf.FLAVOURS, START(x).T, strict=True))

    for engine in (pf.Evolver(THEORY, **SMALL), operator):
        assert np.array_equal(
            engine.evolve(pf.Input(START.q, xf)).xf(0.1, 10), engine.evolve(START).xf(0.1, 10)
        )
    assert len(calls) == 2


@pytest.mark.filterwarnings("ignore:.*the momentum sum")  # The inputs are multiples of a proton.
def test_batches_keep_their_order_on_any_number_of_threads(operator):
    for engine, count in ((operator, 40), (pf.Evolver(THEORY, **SMALL), 5)):
        inputs = [scaled(k + 1) for k in range(count)]
        one, three = ([t.xf(0.1, 10, "g") for t in engine.evolve_many(inputs, threads)] for threads in (1, 3))
        assert one == three == pytest.approx(one[0] * np.arange(1, count + 1))


def test_an_operator_is_a_matrix_and_a_file(operator, tmp_path):
    x = operator.x_nodes
    by_matrix = np.einsum("figj,jg->if", operator.matrix(7), START(x))
    assert by_matrix == pytest.approx(operator.evolve(START).xf(x, 7), abs=1e-11) and operator.fits(START)
    operator.save(tmp_path / "saved")
    assert pf.Operator.load(tmp_path / "saved", THEORY).theory == THEORY
    with pytest.raises(ValueError, match="another theory"):
        pf.Operator.load(tmp_path / "saved", pf.Theory())


def test_memory_is_flat_over_a_hundred_thousand_evolutions():
    operator = pf.Operator(pf.Evolver(pf.Theory("LO"), accuracy=1e-2, x_min=0.05, scales=[1.5]), START)
    start, peaks = scaled(1), []
    for count in (5000, 100_000):
        operator.stream(count, lambda _: start, lambda _, table: None, threads=1)
        with open("/proc/self/statm") as usage:
            peaks.append(int(usage.read().split()[1]) * resource.getpagesize())
    assert peaks[1] - peaks[0] < 2e6


def test_everything_can_be_pickled_and_shown(table, operator):
    def copy(value):
        assert "object at 0x" not in repr(value)
        return pickle.loads(pickle.dumps(value))

    nonlinear = pf.Theory(
        "NLO", pf.Lambda(0.3), pf.FixedFlavours(3), 2, "expanded", pf.Recombination(0.9, 0.5)
    )
    evolver = pf.Evolver(THEORY, **SMALL).with_theory(nonlinear)
    nucleus = START.in_nucleus(12, START)
    assert copy(nonlinear) == nonlinear == evolver.theory == evolver.evolve(nucleus).theory
    assert copy(evolver).evolve(copy(nucleus)).to_bytes() == evolver.evolve(nucleus).to_bytes()
    assert copy(table).xf(0.1, 10, "g") == table.xf(0.1, 10, "g")
    assert copy(operator).evolve(START).to_bytes() == operator.evolve(START).to_bytes()


def test_exceptions_are_pythons_own_kinds(table):
    with pytest.raises(ValueError, match="outside the table") as caught:
        table.xf([0.1, 2], 10)
    assert isinstance(caught.value, pf.RangeError)
    with pytest.raises(FileNotFoundError):
        pf.PdfSet("Nothing")
    with pytest.raises(ZeroDivisionError):
        pf.Evolver(THEORY).evolve_many([START, pf.Input(2, lambda x: 1 // 0)], threads=2)
    with pytest.raises(ArithmeticError) as caught:
        pf.evolve(
            dataclasses.replace(THEORY, recombination=pf.Recombination(0.05)), START, x_min=1e-3, q_min=0.8
        )
    assert pickle.loads(pickle.dumps(caught.value)).x == pytest.approx(1e-3) and 0.8 < caught.value.q < 1.5
    for mistake in (
        lambda: pf.Theory("nlo"),
        lambda: table.xf(0.1, 10, "photon"),
        lambda: pf.evolve(THEORY, pf.Input(2, lambda x: x)),
        lambda: pf.evolve(THEORY, pf.Input(2, lambda x: {"g": x, 21: x})),
        lambda: pf.evolve(THEORY, pf.Input(2, lambda x: {"g": x * np.nan})),
    ):
        with pytest.raises(pf.InputError):
            mistake()
    for mistake in (
        lambda: pf.Theory(alpha_s=0.118),
        lambda: pf.evolve(THEORY, START, accuracy="high"),
        lambda: pf.evolve(START, THEORY),
    ):
        with pytest.raises(TypeError):
            mistake()


def test_a_missed_accuracy_is_a_warning():
    with pytest.warns(pf.ResultWarning, match="accuracy reached"):
        pf.evolve(
            pf.Theory("LO"),
            pf.Input(2, lambda x: {"g": (x < 0.3) + 1 - x}),
            accuracy=1e-2,
            x_min=0.1,
            q_max=3,
        )


def test_the_gil_is_released_and_ctrl_c_gets_through():
    # The timer's thread can only run while the evolution has let go of the GIL.
    done = []
    evolver = pf.Evolver(THEORY, accuracy=1e-8, scales=np.geomspace(2, 1e4, 300))
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.2, _thread.interrupt_main).start()
        pf.Operator(evolver, START)
        done.append(True)
    assert not done


def test_structure_functions_broadcast_and_take_their_settings(table):
    predictor = pf.Predictor(table, ["F2", "FL", "xF1"], [[0.01], [0.3]], 10)
    f2, fl, xf1 = predictor.values(table).T
    assert (
        xf1 == pytest.approx((f2 - fl) / 2)
        and np.all(predictor.errors(table) < 1e-6)
        and "(2, 3)" in repr(predictor)
    )

    def value(name, y=None, **settings):
        return pf.structure_function(table, name, 0.3, 10, y, pf.DisSettings(**settings))

    assert value("F2", target="neutron") == value("F2", target=(0, 1)) < value("F2") == pytest.approx(f2[1])
    assert value("sigma_NC_eplus", y=0.5) == pytest.approx(value("sigma_NC_eplus", sqrt_s=10 / 0.15**0.5))
    assert (
        value("F2_nu", ckm=np.eye(3).tolist()) == pytest.approx(value("F2_nu")) != value("F2_nu", ckm="full")
    )
    assert value("FL", order="LO") == 0 < value("FL", order="LO", target_mass=True)
