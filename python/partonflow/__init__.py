"""Evolves quark and gluon distributions in Q², in nucleons and nuclei. Scales are Q in GeV."""

from . import _core
from .bf1 import Bf1Output, run_bf1
from .cards import Card, Comparison, DataSetFit, compare
from .data import ChiSquare, DataSet, chi_square, read_data
from .derivatives import Derivatives, Direction, PredictionMatrix, prediction_matrix
from .dis import (
    DisSettings,
    HeavyMasses,
    Predictor,
    bjorken_sum,
    structure_function,
    structure_function_moment,
)
from .downloads import get_set
from .errors import BlowUpError, Error, FileError, InputError, Notice, RangeError, ResultWarning, WriteError
from .evolution import Evolver, Operator, evolve
from .fit_problems import FitModel, FitParameter, FitProblem, ResidualBlock, SumRule
from .fit_results import FitResult, FittedParameter, LocalMinimum, ProfileInterval, ProfilePoint
from .fits import FitProgress, fit
from .fk_tables import OperatorSlice, fk_table, operator_slices
from .flavours import FLAVOURS
from .inputs import Input, preset, read_input_table
from .results import Results, read_results
from .sets import Departure, PdfMember, PdfSet, SetReport, TriedSolution, Uncertainty, write_set
from .table import AccuracyScope, Table
from .theory import (
    AlphaS,
    FixedFlavours,
    Lambda,
    N3loKernels,
    Qed,
    Recombination,
    Theory,
    ThresholdRatios,
    VariableFlavours,
    alpha_em,
    alpha_s,
)

__version__ = _core.version()

__all__ = [
    "FLAVOURS",
    "AccuracyScope",
    "AlphaS",
    "Bf1Output",
    "BlowUpError",
    "Card",
    "ChiSquare",
    "Comparison",
    "DataSet",
    "DataSetFit",
    "Departure",
    "Derivatives",
    "Direction",
    "DisSettings",
    "Error",
    "Evolver",
    "FileError",
    "FitModel",
    "FitParameter",
    "FitProblem",
    "FitProgress",
    "FitResult",
    "FittedParameter",
    "FixedFlavours",
    "HeavyMasses",
    "Input",
    "InputError",
    "Lambda",
    "LocalMinimum",
    "N3loKernels",
    "Notice",
    "Operator",
    "OperatorSlice",
    "PdfMember",
    "PdfSet",
    "PredictionMatrix",
    "Predictor",
    "ProfileInterval",
    "ProfilePoint",
    "Qed",
    "RangeError",
    "Recombination",
    "ResidualBlock",
    "ResultWarning",
    "Results",
    "SetReport",
    "SumRule",
    "Table",
    "Theory",
    "ThresholdRatios",
    "TriedSolution",
    "Uncertainty",
    "VariableFlavours",
    "WriteError",
    "alpha_em",
    "alpha_s",
    "bjorken_sum",
    "chi_square",
    "compare",
    "evolve",
    "fit",
    "fk_table",
    "get_set",
    "operator_slices",
    "prediction_matrix",
    "preset",
    "read_data",
    "read_input_table",
    "read_results",
    "run_bf1",
    "structure_function",
    "structure_function_moment",
    "write_set",
]
