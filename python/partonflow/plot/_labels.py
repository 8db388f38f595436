"""The names of quantities, as a paper would print them."""

import re
from collections.abc import Iterable

from .._arrays import Array
from ..flavours import FLAVOURS, _named_sum

AXIS = {"x": "$x$", "Q": "$Q$ [GeV]", "Q2": "$Q^2$ [GeV$^2$]"}
_DISTRIBUTION = {
    "polarised": r"$x\,\Delta f(x, Q)$",
    "transversity": r"$x\,\delta f(x, Q)$",
    "fragmentation": r"$x\,D(x, Q)$",
}
_SYMBOLS = {
    **{name: rf"\bar {name[0]}" if name.endswith("bar") else name for name in FLAVOURS},
    **{f"{quark}_{word}": quark + mark for quark in "udscbt" for word, mark in (("v", "_v"), ("plus", "^+"))},
    **{f"{letter}{k}": f"{letter.upper()}_{{{k}}}" for letter in "tv" for k in (3, 8, 15, 24, 35)},
    "photon": r"\gamma",
    "singlet": r"\Sigma",
    "valence": "V",
    "alpha_s": r"\alpha_s",
}
_FUNCTIONS = {
    "f2": "F_2",
    "fl": "F_L",
    "xf1": "xF_1",
    "xf3": "xF_3",
    "xg1": "xg_1",
    "f1": "F_1",
    "f3": "F_3",
    "g1": "g_1",
    "r": "R",
    "a1": "A_1",
    "g1/f1": "(g_1/F_1)",
    "sigma": r"\sigma_r",
    "dsigma": r"d^2\sigma",
}
_QUALIFIERS = {
    "nu": r"\nu",
    "nubar": r"\bar\nu",
    "nuavg": r"\nu+\bar\nu",
    "gz": r"\gamma Z",
    "z": "Z",
    "nc": r"\mathrm{NC}",
    "cc": r"\mathrm{CC}",
    "eplus": "e^+",
    "eminus": "e^-",
    **{name: name[0] for name in ("down", "up", "strange", "charm", "bottom", "top")},
}


def plain(text: str) -> str:
    """Users' text, which matplotlib must not read as a formula, or hide from a legend."""
    return re.sub("^_", " _", text.replace("$", r"\$"))


def symbol(name: str) -> str:
    """For a flavour, a sum, a structure function or a user's own column."""
    word = name.lower()
    if word.endswith("_ratio"):
        return f"{symbol(name[:-6])} ratio"
    if word in _SYMBOLS:
        return f"${_SYMBOLS[word]}$"
    function, *rest = word.replace("g1_over_f1", "g1/f1").split("_")
    if function not in _FUNCTIONS or not all(part in _QUALIFIERS for part in rest):
        return plain(name)
    text = _FUNCTIONS[function] + ("^{" + r",\,".join(_QUALIFIERS[part] for part in rest) + "}") * bool(rest)
    if function == "dsigma" and rest[:1] in (["nu"], ["nubar"]):
        return f"$E^{{-1}}\\,{text}/dx\\,dy$ [$10^{{-38}}$ cm$^2$/GeV]"
    return f"${text}/dx\\,dQ^2$ [pb/GeV$^2$]" if function == "dsigma" else f"${text}$"


def bin_name(coordinate: str, values: Array) -> str:
    """For the points with these values of "x" or "Q2"."""
    ends = "–".join(dict.fromkeys(f"{end:.5g}" for end in (values.min(), values.max())))
    return f"$x$ = {ends}" if coordinate == "x" else f"$Q^2$ = {ends} GeV$^2$"


def distribution(kind: str) -> str:
    return _DISTRIBUTION.get(kind, "$x f(x, Q)$")


def quantities(names: Iterable[str], kind: str = "unpolarised") -> str:
    """For an axis that shows all of these."""

    def one(name: str) -> str:
        is_parton = name.lower() in (*FLAVOURS, "photon") or _named_sum(name) is not None
        return distribution(kind) if is_parton else symbol(name)

    labels = list(dict.fromkeys(map(one, names)))
    return ",  ".join(labels if len(labels) <= 4 else [*labels[:3], "..."])
