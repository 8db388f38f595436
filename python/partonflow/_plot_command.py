"""The command partonflow-plot."""

import argparse
import os
import pathlib
import sys

from .errors import InputError
from .results import read_results


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="partonflow-plot",
        description="Draws a result file of 'partonflow evolve' or 'partonflow compare'.",
    )
    parser.add_argument("results", help="a CSV or JSON file")
    parser.add_argument("-o", "--output", type=pathlib.Path, required=True, help="a .png, .svg or .pdf file")
    parser.add_argument("--columns", nargs="+", help="those to draw; the default is all")
    parser.add_argument("--against", choices=("x", "Q"), help="the horizontal axis")
    parser.add_argument("--ratio-to", metavar="RESULTS", help="divide by these results")
    parser.add_argument(
        "--below",
        choices=("pull", "ratio"),
        default="pull",
        help="under the data of a comparison: their pulls (the default), or data over prediction",
    )
    return parser


def main() -> int:
    parser = _parser()
    arguments = parser.parse_args()
    kind = arguments.output.suffix.lower()[1:]
    if kind not in ("png", "svg", "pdf"):
        parser.error(f"{arguments.output}: the name must end in .png, .svg or .pdf")
    for source in filter(None, (arguments.results, arguments.ratio_to)):
        if arguments.output.exists() and os.path.exists(source) and arguments.output.samefile(source):
            parser.error(
                f"{arguments.output}: this would replace the results that it draws; choose another name"
            )
    os.environ["MPLBACKEND"] = "agg"
    draft = arguments.output.with_name(f".partonflow-{os.getpid()}")
    try:
        from . import plot  # Here, so that a missing matplotlib is reported like any other fault.

        reference = read_results(arguments.ratio_to) if arguments.ratio_to else None
        figure = plot.results(
            read_results(arguments.results), arguments.columns, arguments.against, reference, arguments.below
        )
        figure.savefig(draft, format=kind, dpi=130)
        draft.replace(arguments.output)
    except (InputError, ImportError, OSError) as error:
        print(f"partonflow-plot: error: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    finally:
        draft.unlink(missing_ok=True)
    return 0


if __name__ == "__main__":
    sys.exit(main())
