"""What ProteomeXchange makes of a dataset's files: whether they are complete, and what each rests on."""

from collections import defaultdict
from dataclasses import replace

from submissions.exports.material import Material
from validators.formats import SPECTRA_KINDS
from validators.report import Link
from validators.standards.proteomexchange.completeness import completeness_of


def is_complete(material: Material) -> bool:
    return not completeness_of(replace(material.case, links=_links(material))).steps


class Sources:
    """The spectra that a result was made from, with the other files of their runs."""

    def __init__(self, material: Material) -> None:
        self._tree = material.tree
        self._spectra = {file.path for file in material.case.of_kind(*SPECTRA_KINDS)}
        self._linked = {
            link.result: [location["path"] for location in link.details["locations"]]
            for link in _links(material)
        }
        self._by_run = defaultdict(list)
        for path in self._spectra:
            for run in self._tree.file(path).runs:
                self._by_run[run].append(path)

    def of(self, result: str) -> list[str]:
        """A result that names no spectra can only be about a project's one run, if it has just one."""
        ancestry = self._ancestry(result)
        runs = {run for path in ancestry for run in self._tree.file(path).runs}
        found = self._spectra.intersection(ancestry)
        if not (runs or found) and len(self._by_run) == 1:
            runs = set(self._by_run)
        return sorted(found.union(*(self._by_run.get(run, ()) for run in runs)))

    def _ancestry(self, result: str) -> list[str]:
        queue, seen = [result], {result}
        for path in queue:
            parents = {*self._tree.file(path).derived_from, *filter(None, self._linked.get(path, ()))} - seen
            seen |= parents
            queue += parents
        return queue


def _links(material: Material) -> list[Link]:
    """As the dataset's report has them, since resolving them is slow."""
    return [
        Link(link["result"], link["references"], link["resolved"], link)
        for link in material.dataset.report["links"]
    ]
