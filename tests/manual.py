"""The code blocks of the manual's pages."""

import re

# These lines of the README build for minutes, or run the tests themselves.
INSTALLS = 'pip install ".[plot]"'
RUNS_THE_TESTS = "make test"


def blocks(page):
    """Each is its language, its code and the prose before it."""
    return [
        (language, code, prose)
        for prose, language, code in re.findall(r"(?s)(.*?)```(\w*)\n(.*?)```", page.read_text())
    ]


def commands(code):
    return [line.partition(" #")[0].strip() for line in code.splitlines()]
