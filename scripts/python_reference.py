"""Prints docs/python-reference.md, from the docstrings and signatures of the package."""

import dataclasses
import inspect
import re
from collections.abc import Iterator
from functools import cached_property
from types import ModuleType
from typing import Any

import partonflow
from partonflow import lhapdf, plot

HEAD = """# Python reference

This page is made from the docstrings by `make reference`; `help(pf.Table)` shows the same text.
[python.md](python.md) is the introduction. Scales are Q in GeV, and distributions are x f(x).
"""
# The package's modules, under the heading that they share.
SECTIONS = {
    "Theory": ["theory"],
    "Inputs": ["inputs"],
    "Evolution": ["evolution"],
    "Tables": ["table"],
    "Structure functions": ["dis"],
    "LHAPDF sets": ["downloads", "sets"],
    "Cards and results": ["cards", "results"],
    "Data and fits": ["data", "fits", "fit_problems", "fit_results", "derivatives"],
    "PineAPPL": ["fk_tables"],
    "BF1": ["bf1"],
    "Errors and warnings": ["errors"],
}
WIDTH = 100


def default_text(value: Any) -> str:
    if dataclasses.is_dataclass(value) and value == type(value)():  # type: ignore[operator]
        return f"{type(value).__name__}()"
    if isinstance(value, float):
        return f"{value:.8g}"
    return "..." if callable(value) or repr(value) == "<factory>" else repr(value).replace("'", '"')


def signature(name: str, of: Any) -> str:
    """With the defaults, but without the types, which would hide the names."""
    parts = []
    for one in inspect.signature(of).parameters.values():
        if one.name.startswith("_"):
            continue
        if one.kind is one.KEYWORD_ONLY and not any(part.startswith("*") for part in parts):
            parts.append("*")
        stars = {one.VAR_POSITIONAL: "*", one.VAR_KEYWORD: "**"}.get(one.kind, "")
        default = "" if one.default is one.empty else f"={default_text(one.default)}"
        parts += [] if one.name == "self" else [stars + one.name + default]
    return f"{name}({', '.join(parts)})"


def text_of(of: Any) -> str:
    text = inspect.getdoc(of) or ""
    if not text or re.match(r"\w+\(.*\)$", text):
        raise SystemExit(f"{of} has no docstring; write one")
    return text.replace("``", "`")


def members(of: type) -> Iterator[str]:
    own = {name for base in of.__mro__ if base.__module__.startswith("partonflow") for name in vars(base)}
    for name in sorted(name for name in own if not name.startswith("_")):
        member = inspect.getattr_static(of, name)
        if isinstance(member, property | cached_property):
            title = name
        elif inspect.isfunction(member) or isinstance(member, staticmethod):
            member = getattr(of, name)
            title = signature(
                f"{of.__name__}.{name}" if "self" not in inspect.signature(member).parameters else name,
                member,
            )
        else:
            continue
        yield f"- `{title}`: {' '.join(text_of(member).split())}"


def fields_of_result(of: Any) -> list[str]:
    """Of a class that users read, but do not make. Such a dataclass has several fields without a default."""
    if not dataclasses.is_dataclass(of):
        return list(getattr(of, "_fields", []))
    fields = inspect.signature(of).parameters.values()  # type: ignore[arg-type]
    return [one.name for one in fields] if sum(one.default is one.empty for one in fields) > 2 else []


def is_made_by_users(of: type) -> bool:
    if issubclass(of, BaseException | int):
        return False
    return not {"core", "source", "of_set", "info", "entries"} & set(inspect.signature(of).parameters)


def entry(name: str, of: Any) -> Iterator[str]:
    yield f"### {name}\n"
    if fields := fields_of_result(of):
        yield f"Fields: `{'`, `'.join(fields)}`.\n"
    elif not inspect.isclass(of) or is_made_by_users(of):
        whole = signature(name, of)
        if len(whole) > WIDTH:
            whole = re.sub(rf"(.{{1,{WIDTH}}})(?:(,) |$)", r"\1\2\n    ", whole).rstrip()
        yield f"```python\n{whole}\n```\n"
    yield text_of(of) + "\n"
    if inspect.isclass(of) and (listed := list(members(of))):
        yield "\n".join(listed) + "\n"


def documented(module: ModuleType) -> dict[str, Any]:
    found = {name: getattr(module, name) for name in module.__all__}
    return {name: of for name, of in found.items() if inspect.isclass(of) or inspect.isfunction(of)}


def main() -> None:
    print(HEAD)
    left = documented(partonflow)
    for heading, modules in SECTIONS.items():
        print(f"## {heading}\n")
        for module in modules:
            for name in [name for name, of in left.items() if of.__module__ == f"partonflow.{module}"]:
                print(*entry(name, left.pop(name)), sep="\n")
    if left:
        raise SystemExit(f"{', '.join(left)}: add their modules to SECTIONS")
    for extra in (plot, lhapdf):
        print(f"## {extra.__name__}\n\n{text_of(extra)}\n")
        for name, of in documented(extra).items():
            print(*entry(f"{extra.__name__.split('.')[1]}.{name}", of), sep="\n")


if __name__ == "__main__":
    main()
