"""A report and its plots as one page that needs no other file, and may load none."""

import hashlib
import json
import re
from base64 import b64encode
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, tostring

from submissions.services.digests import findings_in
from validators.checked import CheckedFile
from validators.findings import Severity, printable
from validators.quality.runs import Brief, compare_runs, identifications_by_path, runs_json
from validators.quality.words import plot_words
from validators.summaries import load_qc

Json = Mapping[str, Any]

_PACKAGE = Path(__file__).resolve().parents[1]
STATIC = (_PACKAGE if (_PACKAGE / "static").is_dir() else _PACKAGE.parent) / "static"
STYLES = ("offline.css", "report.css", "plots.css")
# Each comes after those that it imports. They are joined, so their top-level names must differ.
SCRIPTS = ("elements", "axes", "gestures", "chart", "marks", "figures", "runs", "offline")
OPEN_FILES = 3
SEVERITIES = {"error": "Error", "warning": "Warning", "info": "Note"}
VERDICTS = {"accepted": "Accepted", "rejected": "Rejected", "failed": "No verdict"}
_MODULE_SYNTAX = re.compile(r"^import [^;]*;\n|^export ", re.M)


class HtmlReport:
    def __init__(self) -> None:
        self._summaries: dict[str, Json] = {}

    def note(self, file: CheckedFile) -> None:
        if summary := load_qc(file.sidecars):
            self._summaries[file.path] = summary

    def write(self, report: Json, path: Path) -> None:
        style = "".join((STATIC / "css" / name).read_text("utf-8") for name in STYLES)
        modules = ((STATIC / "js" / "plots" / f"{name}.js").read_text("utf-8") for name in SCRIPTS)
        script = _MODULE_SYNTAX.sub("", "".join(modules))
        policy = f"default-src 'none'; img-src data:; style-src {_hash(style)}; script-src {_hash(script)}"
        head = _tag(
            "head",
            _tag("meta", charset="utf-8"),
            _tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
            _tag("meta", **{"http-equiv": "Content-Security-Policy", "content": policy}),
            _tag("title", f"IonDock: {VERDICTS[report['verdict']]}"),
            _verbatim("style", style),
            _data(plot_words(str), id="plot-words"),
            _verbatim("script", script, type="module"),
        )
        page = _tag("html", head, _tag("body", _tag("main", *self._sections(report))), lang="en")
        path.write_text("<!doctype html>\n" + tostring(page, "unicode", method="html"), "utf-8")

    def _sections(self, report: Json) -> Iterator[Element]:
        verdict = _tag("span", VERDICTS[report["verdict"]], css=f"verdict status-{report['verdict']}")
        yield _tag("h1", "IonDock's report ", verdict)
        standards = ", ".join(report["standards"])
        yield _tag("p", f"Files: {len(report['files']):,}. Standards: {standards}.", css="quiet")
        gravest_first = sorted(findings_in(report), key=lambda found: Severity(found[1]["severity"]).rank)
        findings = [_finding(path, finding) for path, finding in gravest_first]
        links = _tag("ul", *map(_link, report["links"]), css="links")
        yield _panel("Checks", *([links] if len(links) else []), *findings or [_tag("p", "Nothing to mend.")])
        anchors = {file["path"]: f"file-{number}" for number, file in enumerate(report["files"], start=1)}
        if len(runs := self._runs(report)) > 1:
            anchored = [{**run, "anchor": anchors[run["path"]]} for run in runs]
            yield _panel("Runs side by side", _tag("div", _data(anchored), **{"data-runs": ""}))
        yield _panel("Files", *(self._file(file, anchors[file["path"]]) for file in report["files"]))

    def _runs(self, report: Json) -> list[dict[str, Any]]:
        briefs = {
            file["path"]: Brief.of(
                self._summaries.get(file["path"]),
                format_id=file["format"],
                instrument=str(file["facts"].get("instrument", "")),
            )
            for file in report["files"]
        }
        identified = identifications_by_path(
            report["links"], lambda result: self._summaries.get(result, {}).get("runs", ())
        )
        return runs_json(compare_runs({path: one for path, one in briefs.items() if one}, identified), str)

    def _file(self, file: Json, anchor: str) -> Element:
        verdict = _tag("span", file["verdict"], css=f"status status-{file['verdict']}")
        name, about = _tag("strong", file["path"], css="path"), _tag("span", file["format"], css="quiet")
        section = _tag("details", _tag("summary", verdict, " ", name, " ", about), css="file", id=anchor)
        if summary := self._summaries.get(file["path"]):
            section.append(_tag("div", _data(summary), css="plots", **{"data-plots": ""}))
            if len(self._summaries) <= OPEN_FILES:
                section.set("open", "")
        facts = {"depth of check": file["depth"], **file["facts"], "SHA-256": file["sha256"]}
        terms = (part for key, fact in facts.items() for part in _fact(key, fact))
        section.append(_tag("dl", *terms, css="facts"))
        return section


def _finding(path: str, finding: Json) -> Element:
    place = ", ".join(filter(None, [path, _plain(finding["location"])]))
    body = _tag("div", _tag("strong", place), f" {finding['message']}", css="topic-body")
    if finding["count"] > 1:
        examples = (
            _tag("li", example["message"], " ", _tag("span", _plain(example["location"]), css="quiet"))
            for example in finding["examples"]
        )
        body.append(
            _tag("details", _tag("summary", f"{finding['count']:,} cases in all"), _tag("ul", *examples))
        )
    body.append(_tag("div", f"{finding['hint']} ", _tag("code", finding["code"]), css="topic-hint"))
    severity = _tag("span", SEVERITIES[finding["severity"]], css="topic-severity")
    return _tag("div", severity, body, css=f"topic topic-{finding['severity']}")


def _link(link: Json) -> Element:
    found = f"{link['resolved']:,} of {link['references']:,} identified spectra found "
    extent = "link-whole" if link["resolved"] == link["references"] else "link-partial"
    return _tag("li", found, _tag("span", link["result"], css="quiet path"), css=extent)


def _fact(key: str, fact: object) -> tuple[Element, Element]:
    return _tag("dt", key.replace("_", " ")), _tag("dd", _plain(fact))


def _plain(fact: object) -> str:
    if isinstance(fact, Mapping):
        return "; ".join(f"{key}: {_plain(inner)}" for key, inner in fact.items())
    return "; ".join(map(_plain, fact)) if isinstance(fact, list | tuple) else str(fact)


def _panel(title: str, *content: Element) -> Element:
    return _tag("section", _tag("h2", title), *content, css="panel")


def _tag(name: str, /, *content: Element | str, css: str = "", **attributes: str) -> Element:
    """Text is escaped when the page is written."""
    element = Element(name, {**attributes, **({"class": css} if css else {})})
    for piece in content:
        if not isinstance(piece, str):
            element.append(piece)
        elif len(element):
            element[-1].tail = (element[-1].tail or "") + printable(piece)
        else:
            element.text = (element.text or "") + printable(piece)
    return element


def _verbatim(name: str, text: str, **attributes: str) -> Element:
    """The content of a script or a style is never escaped."""
    element = Element(name, attributes)
    element.text = text
    return element


def _data(value: object, **attributes: str) -> Element:
    text = json.dumps(value, separators=(",", ":")).replace("<", "\\u003c")
    return _verbatim("script", text, type="application/json", **attributes)


def _hash(text: str) -> str:
    return f"'sha256-{b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"
