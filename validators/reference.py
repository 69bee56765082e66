"""The manual's tables of formats and findings, made from the code."""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby
from pathlib import Path
from string import Formatter

from validators.findings import Rule
from validators.formats import Format
from validators.misnamed import formats_promised_by
from validators.registry import FORMATS

# What stands above this line in a page is written by hand.
MARKER = "<!-- The rest is generated: run `python manage.py write_reference docs`. -->"


def current_pages(docs: Path, rules: Sequence[Rule]) -> dict[Path, str]:
    generated = {"formats.md": _formats(), "findings.md": _findings(rules)}
    return {
        docs / name: f"{(docs / name).read_text(encoding='utf-8').partition(MARKER)[0]}{MARKER}\n\n{text}\n"
        for name, text in generated.items()
    }


def _formats() -> str:
    kinds = list(dict.fromkeys(known.kind for known in FORMATS.values()))
    ordered = sorted(FORMATS.values(), key=lambda known: kinds.index(known.kind))
    rows = [
        (_plain(known.label), f"`{known.id}`", known.kind, known.depth, _endings(known)) for known in ordered
    ]
    return "## All formats\n\n" + _table(("Format", "Id", "Kind", "Depth", "Endings that promise it"), rows)


def _endings(known: Format) -> str:
    return " ".join(f"`{ending}`" for ending in known.extensions if formats_promised_by(ending))


def _findings(rules: Sequence[Rule]) -> str:
    header = ("Code", "Severity", "Message", "What to do")
    families = groupby(rules, key=lambda rule: rule.code.partition(".")[0])
    return "\n\n".join(
        f"## {family}\n\n{_table(header, map(_rule_row, members))}" for family, members in families
    )


def _rule_row(rule: Rule) -> Sequence[str]:
    severity = f"{rule.severity}, under `{rule.standard}`" if rule.standard else rule.severity
    return f"`{rule.code}`", severity, _template(rule.message), _template(rule.hint)


def _template(template: str) -> str:
    pieces = Formatter().parse(template)
    return "".join(
        _plain(text) + (f"*‹{name.replace('_', ' ')}›*" if name else "") for text, name, _, _ in pieces
    )


def _plain(text: str) -> str:
    return re.sub(r"[\\|*_<\[]", r"\\\g<0>", text).replace("\n", " ")


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))
