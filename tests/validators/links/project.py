"""A folder of generated files, and the verdict on the links among them."""

from dataclasses import replace

from tests.support.inspecting import check, codes
from validators.checked import Sidecars
from validators.findings import Findings
from validators.formats import Depth
from validators.links import check_links
from validators.synthetic.results import search
from validators.synthetic.results_files import write_mzidentml
from validators.synthetic.spectra import dda_run
from validators.synthetic.spectra_files import write_mgf, write_mzml

SCANS = dda_run(20)
OTHER_SCANS = dda_run(20, seed=2)


class Project:
    def __init__(self, folder):
        self.folder = folder
        self.files = []

    def add(self, name, write, content, **changes):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        write(path, content)
        self.files.append(replace(check(path, self.folder), path=name, **changes))
        return self.files[-1]

    def spectra(self, name="run.mzML", scans=SCANS):
        return self.add(name, write_mgf if name.endswith(".mgf") else write_mzml, scans)

    def result(self, location="run.mzML", scans=SCANS, *, write=write_mzidentml, name="result", spelled=None):
        found = search({location: scans})
        if spelled:
            found = replace(
                found, matches=[replace(one, spectrum=spelled(one.scan)) for one in found.matches]
            )
        return self.add(name, write, found)

    def vendor_file(self, name):
        spectra = self.spectra(name, OTHER_SCANS)
        inspection = replace(spectra.inspection, depth=Depth.STRUCTURE)
        self.files[-1] = replace(spectra, inspection=inspection, sidecars=Sidecars(self.folder / "none"))

    def judge(self, pairings=None, cache=None):
        findings = Findings()
        cache = {} if cache is None else cache
        self.links = check_links(self.files, findings, pairings={"result": pairings or {}}, cache=cache)
        self.findings = list(findings)
        return codes(findings)

    @property
    def location(self):
        return self.links[0].details["locations"][0]


def shifted(scans, by):
    return [
        replace(scan, precursor_mz=scan.precursor_mz + by(scan)) if scan.peptide else scan for scan in scans
    ]
