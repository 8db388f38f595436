"""An operator's matrices at any x, and PineAPPL."""

import numpy as np
import pineappl
import pytest
from pineappl.boc import BinsWithFillLimits, Channel, Kinematics, Order, ScaleFuncForm, Scales
from pineappl.convolutions import Conv, ConvType
from pineappl.interpolation import Interp, MappingMethod, ReweightingMethod

import partonflow as pf

START = pf.preset("les-houches")
X = np.array([0.5, 2e-3, 1.0, 0.0371])


@pytest.fixture(scope="module")
def operator():
    return pf.Operator(pf.Evolver(pf.Theory("NLO"), accuracy=1e-4, x_min=1e-3, q_max=30), START)


def test_the_matrices_give_the_table_at_any_x(operator):
    table = operator.evolve(START)
    evolved = np.einsum("sfigk,kg->sif", operator.matrices([3, 20], X), START(operator.x_nodes))
    assert evolved == pytest.approx(table.xf(X, [[3], [20]]), rel=1e-5, abs=1e-7)
    assert abs(operator.matrices(4.92, operator.x_nodes, nf=4) - operator.matrix(4.92, nf=4)).max() < 1e-9
    with pytest.raises(pf.RangeError, match="x_min"):
        operator.matrices(10, [1e-4])


def test_slices_act_on_f_and_carry_the_photon():
    operator = pf.Operator(
        pf.Evolver(pf.Theory("LO", qed=True), accuracy=1e-3, x_min=1e-3, scales=[10]), START
    )
    (one,) = pf.operator_slices(operator, 100, X)
    assert (one.fac0, one.fac1, one.pids0[6], one.pids1[-1]) == (pytest.approx(2), 100, 21, 22)
    f = np.einsum("figk,kg->fi", one.matrix[:, :, :13], START(one.x0) / np.array(one.x0)[:, None])
    assert f[-1] * X == pytest.approx(operator.evolve(START).xf(X, 10, "photon"), rel=1e-4, abs=1e-12)


@pytest.mark.parametrize("pids", ["21", 21, ["21"]])
def test_one_code_gives_one_row(operator, pids):
    (one,) = pf.operator_slices(operator, 100, [0.1], pids)
    gluon = np.einsum("gk,kg", one.matrix[0, 0], START(one.x0) / np.array(one.x0)[:, None])
    assert one.pids1 == [21] and 0.1 * gluon == pytest.approx(
        operator.evolve(START).xf(0.1, 10, "g"), rel=1e-4
    )


def dis_grid(codes, basis=pineappl.pids.PidBasis.Pdg, polarised=False, q2=100.0, bins=1):
    hadron = Conv(ConvType(polarized=polarised, time_like=False), 2212)
    grid = pineappl.grid.Grid(
        pid_basis=basis,
        channels=[Channel([([code], 1.0 + k)]) for k, code in enumerate(codes)],
        orders=[Order(1, 0, 0, 0, 0)],
        bins=BinsWithFillLimits.from_fill_limits(np.arange(bins + 1.0).tolist()),
        convolutions=[hadron],
        interpolations=[
            Interp(q2 / 2, q2 * 2, 4, 3, ReweightingMethod.NoReweight, MappingMethod.ApplGridH0),
            Interp(2e-3, 1, 20, 3, ReweightingMethod.ApplGridX, MappingMethod.ApplGridF2),
        ],
        kinematics=[Kinematics.Scale(0), Kinematics.X(0)],
        scale_funcs=Scales(ScaleFuncForm.Scale(0), ScaleFuncForm.Scale(0), ScaleFuncForm.NoScale(0)),
    )
    for channel in range(len(codes)):
        for place in range(bins):
            grid.fill(0, place + 0.5, channel, [q2, 0.1 * (1 + place)], 1.0)
    return grid, hadron


@pytest.mark.parametrize(
    ("names", "basis"),
    [({2: "u", -1: "dbar", 0: "g"}, "Pdg"), ({100: "singlet", 108: "T8", 203: "V3", 21: "g"}, "Evol")],
)
def test_an_fk_table_predicts_what_its_grid_does(operator, names, basis):
    grid, hadron = dis_grid(list(names), getattr(pineappl.pids.PidBasis, basis))
    table = operator.evolve(START)
    got = pf.fk_table(grid, operator).convolve([hadron], [lambda pid, x, q2: table.xf(x, q2**0.5, pid)])
    assert got == pytest.approx(grid.convolve([hadron], [table.xfxQ2], table.alphasQ2), rel=1e-5)
    by_hand = sum((1 + k) * table.xf(0.1, 10, name) for k, name in enumerate(names.values()))
    assert got == pytest.approx(table.alpha_s(10) * by_hand / 0.1, rel=2e-3)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"codes": [22]}, "no QED"),
        ({"codes": [11]}, "11 is no flavour that evolves.*those channels of the grid$"),
        ({"polarised": True}, "kind"),
        ({"q2": 1e4}, "outside"),
    ],
)
def test_a_grid_that_the_operator_does_not_serve_is_refused(operator, changes, message):
    with pytest.raises(pf.InputError, match=message):
        pf.fk_table(dis_grid(**{"codes": [21], **changes})[0], operator)


def predictions(grid, fk, operator):
    """Of the FK table, and of the grid with the evolved table."""
    table, hadrons = operator.evolve(START), grid.convolutions
    at_start = fk.convolve(hadrons, [lambda pid, x, q2: table.xf(x, q2**0.5, pid)] * len(hadrons))
    return at_start, grid.convolve(hadrons, [table.xfxQ2] * len(hadrons), table.alphasQ2)


@pytest.mark.parametrize("codes", [[2, 0], [0], [0, 21, -1]])
@pytest.mark.parametrize("basis", ["Pdg", "Evol"])
def test_the_gluon_may_be_called_0(operator, codes, basis):
    grid, _ = dis_grid(codes)
    grid.rotate_pid_basis(getattr(pineappl.pids.PidBasis, basis))
    channels = grid.channels()
    got, wanted = predictions(grid, pf.fk_table(grid, operator), operator)
    assert got == pytest.approx(wanted, rel=1e-5) and grid.channels() == channels


@pytest.mark.parametrize("edges", [[1, 2, 1], [1, 1, 1], [1, 2, 1 + 4e-16]])
def test_bins_may_have_equal_limits(operator, edges):
    grid, _ = dis_grid([2, 21], bins=3)
    limits = [[(edge, edge), (0.5, 0.7)] for edge in edges]
    grid.set_bwfl(BinsWithFillLimits.from_limits_and_normalizations(limits, [1.0, 2.0, 5.0]))
    grid.set_metadata("x1_label", "Q2")
    fk = pf.fk_table(grid, operator)
    got, wanted = predictions(grid, fk, operator)
    assert got == pytest.approx(wanted, rel=1e-5) and fk.metadata["x1_label"] == "Q2"
    assert np.array_equal(fk.bin_limits(), limits) and np.array_equal(grid.bin_limits(), limits)


def test_a_table_that_differs_from_its_grid_is_not_returned(operator, monkeypatch):
    grid, _ = dis_grid([2], bins=2)
    grid.set_bwfl(BinsWithFillLimits.from_limits_and_normalizations([[(0, 1)]] * 2, [1.0, 1.0]))
    monkeypatch.setattr(pf.fk_tables, "_has_repeated_bins", lambda _: False)
    with pytest.raises(pf.InputError, match="in bin 0, but its grid gives"):
        pf.fk_table(grid, operator)


def test_a_panic_becomes_an_error_and_an_interruption_stays_one(operator, monkeypatch):
    grid, _ = dis_grid([2])
    slices = pf.operator_slices

    def without_a_row(*args):
        return (one._replace(x1=[0.9 * x for x in one.x1]) for one in slices(*args))

    def interrupted(*args):
        yield next(slices(*args))
        raise KeyboardInterrupt

    monkeypatch.setattr(pf.fk_tables, "operator_slices", without_a_row)
    with pytest.raises(pf.InputError, match="PineAPPL cannot"):
        pf.fk_table(grid, operator)
    monkeypatch.setattr(pf.fk_tables, "operator_slices", interrupted)
    with pytest.raises(KeyboardInterrupt):
        pf.fk_table(grid, operator)


def test_an_empty_grid_is_refused(operator):
    grid, _ = dis_grid([2])
    grid.scale(0.0)
    with pytest.raises(pf.InputError, match="empty"):
        pf.fk_table(grid, operator)


def test_a_published_grid_of_two_hadrons(public):
    grid = pineappl.grid.Grid.read(str(public / "grids/LHCB_WP_7TEV.pineappl.lz4"))
    evolver = pf.Evolver(pf.Theory("LO", qed=True), accuracy=1e-2, x_min=1.9e-7, q_max=81)
    operator = pf.Operator(evolver, START)
    got, wanted = predictions(grid, pf.fk_table(grid, operator), operator)
    assert got == pytest.approx(wanted, rel=1e-5)
