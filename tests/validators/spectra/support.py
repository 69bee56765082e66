from tempfile import mkdtemp

from tests.support.inspecting import check, codes
from validators.findings import has_errors
from validators.source import Source, extension_of
from validators.spectra.access import read_spectrum
from validators.synthetic.spectra import dda_run

SCANS = dda_run(8)


class Inspected:
    def __init__(self, path, work=None):
        self.path = path
        checked = check(path, mkdtemp(dir=work or path.parent))
        self.sidecars, inspection = checked.sidecars, checked.inspection
        self.format, self.kind, self.depth = inspection.format, inspection.kind, inspection.depth
        self.facts, self.findings = inspection.facts, inspection.findings
        self.codes, self.rejected = codes(self.findings), has_errors(self.findings)

    def finding(self, code):
        [finding] = [finding for finding in self.findings if finding.code == code]
        return finding

    def spectrum(self, position):
        ibd = self.path.with_name(f"{self.path.name.partition('.')[0]}.ibd")
        parts = {"": self.path} | ({".ibd": ibd} if ibd.exists() else {})
        source = Source(extension_of(self.path.name), parts)
        return read_spectrum(format_id=self.format, source=source, sidecars=self.sidecars, position=position)


def edit(path, old, new, count=1):
    data = path.read_bytes()
    assert old in data
    path.write_bytes(data.replace(old, new, count))
    return path


def without_index(path):
    """So that edits to an mzML file do not also upset its index and checksum."""
    data = path.read_bytes()
    path.write_bytes(data[data.index(b"<mzML") : data.index(b"<indexList ")])
    return path
