"""A project in a folder: its files inspected, its study built from plain values."""

import csv
import io
from dataclasses import replace

from xlsxwriter import Workbook

from tests.support.inspecting import check, write
from validators.checked import CheckedFile, Sidecars
from validators.findings import Severity, has_errors
from validators.formats import Depth, Kind
from validators.inspection import Inspection
from validators.judge import judge
from validators.sheets.importing import import_sheet, read_sheet
from validators.sheets.proposals import propose
from validators.standards.htan import attributes as htan
from validators.standards.registry import FIELDS, STANDARDS
from validators.study import FileRecord, Level, Record, Study
from validators.synthetic.spectra import dda_run
from validators.synthetic.spectra_files import write_mzml

SCANS = dda_run(8)
LEVEL_1_ROW = {
    "Component": "MassSpectrometryLevel1",
    "Filename": "ms_level_1/run_01.mzML",
    "File Format": "mzML",
    "HTAN Parent Biospecimen ID": "HTA4_7_101, HTA4_7_102",
    "HTAN Data File ID": "HTA4_7_2001",
    "MS Batch ID": "007",
    "MS-based Assay Type": "LC-MS/MS",
    "Analyte Type": "protein",
    "MS-based Targeted": "Untargeted",
    "MS Instrument Vendor and Model": "Thermo Fisher Scientific Q Exactive",
    "MS Source": "nESI",
    "Polarity": "positive",
    "Mass Range Low Value": "350",
    "Mass Range High Value": "1600",
    "Data Collection Mode": "DDA",
    "MS Scan Mode": "MS/MS",
    "MS Labeling": "none",
    "Protocol Link": "https://example.org/protocol",
    "LC Instrument Vendor and Model": "Vanquish Neo",
    "LC Column Vendor and Model": "Self-packed",
    "LC Resin": "C18, 3 µm",
    "LC Length Value": "15",
    "LC Temp Value": "40.5",
    "LC ID Value": "100",
    "LC Flow Rate": "250",
    "LC Gradient": "2-35% B in 30 min",
    "LC Mobile Phase A": "water",
    "LC Mobile Phase B": "acetonitrile",
    "Software and Version": "Xcalibur 4.4",
    "MS Instrument Metadata File": "",
}
DDA_FACTS = {
    "instrument": "Q Exactive",
    "instrument_accession": "MS:1001911",
    "source": "nanoelectrospray",
    "polarity": "positive",
    "survey_window": [350, 1600],
    "ms_levels": [1, 2],
    "acquisition": "DDA",
    "spectra": 100,
}


def processed_row(level, filename, own, parents):
    return {
        "Component": htan.component_of(level),
        "Filename": filename,
        "File Format": "csv",
        "HTAN Data File ID": own,
        "HTAN Parent Biospecimen ID": "HTA4_7_101, HTA4_7_102",
        "HTAN Parent Data File ID": parents,
        "MS Assay Category": "LC-MS/MS",
        "Software and Version": "Comet 2024.01",
        "Mass Spectrometry Auxiliary File": "",
    }


def table(*rows, delimiter=","):
    """Rows are mappings; the first gives the header."""
    out = io.StringIO()
    writer = csv.DictWriter(out, list(rows[0]), delimiter=delimiter)
    writer.writeheader()
    writer.writerows(rows)
    return out.getvalue().encode()


def workbook(**tabs):
    """Each tab is a list of rows, as `table` takes them."""
    out = io.BytesIO()
    with Workbook(out, {"in_memory": True}) as book:
        for name, rows in tabs.items():
            tab = book.add_worksheet(name)
            for number, cells in enumerate([rows[0], *(row.values() for row in rows)]):
                tab.write_row(number, 0, list(cells))
    return out.getvalue()


def everything(report):
    return [*report.findings, *(finding for file in report.files for finding in file.findings)]


def said(report, severity=None):
    return {finding.code for finding in everything(report) if severity in (None, finding.severity)}


def errors(report):
    return said(report, Severity.ERROR)


def only(findings, code):
    (finding,) = [finding for finding in findings if finding.code == code]
    return finding


class Project:
    def __init__(self, folder):
        self.folder = folder
        self.by_path = {}
        self.study = Study(Record("MSP000001", {"title": "Liver", "description": "Two livers."}))

    @property
    def files(self):
        return list(self.by_path.values())

    def add(self, path, content):
        """`content` is bytes, or a function that writes the file."""
        place = write(self.folder / "data" / path, content if isinstance(content, bytes) else b"")
        if callable(content):
            content(place)
        return self._keep(replace(check(place, self.folder), path=path))

    def add_mzml(self, path):
        return self.add(path, lambda place: write_mzml(place, SCANS))

    def add_inspected(self, path, file_format="mzml", kind=Kind.RAW, depth=Depth.FULL, **facts):
        """For rules that look only at facts."""
        inspection = Inspection(file_format, kind, depth, facts, ())
        return self._keep(CheckedFile(path, 1, path, inspection, Sidecars(self.folder)))

    def organise(self):
        self.study = propose(self.files, self.study).applied_to(self.study)
        return self.fill(Level.SAMPLE, species="Homo sapiens")

    def fill(self, level, only_id=None, **values):
        """Gives the values, as a form would clean them, to every record of the level."""
        if level is Level.METHOD and not self.study.methods:
            experiments = [replace(experiment, method="M") for experiment in self.study.experiments]
            self.study = replace(self.study, methods=[Record("M", {"name": "M"})], experiments=experiments)
        cleaned = {key: FIELDS[level][key].clean(text) for key, text in values.items()}
        records = {one: self.study.records(one) for one in Level}
        records[level] = [
            replace(record, values={key: text for key, text in {**record.values, **cleaned}.items() if text})
            if only_id in (None, record.id)
            else record
            for record in records[level]
        ]
        self.study = Study.of(records)
        return self

    def link(self, path, **links):
        files = [replace(file, **links) if file.id == path else file for file in self.study.files]
        self.study = replace(self.study, files=files)

    def preview(self, content, name="sheet.csv", standards=("basic",)):
        path = write(self.folder / "imports" / name, content)
        chosen = [STANDARDS[standard] for standard in standards]
        return import_sheet(read_sheet(path, name=name), files=self.files, study=self.study, standards=chosen)

    def load(self, content, name="sheet.csv"):
        result = self.preview(content, name)
        assert not has_errors(result.findings), result.findings[0].message
        self.study = result.changes.applied_to(self.study)
        return result

    def judge(self, *standards):
        chosen = [STANDARDS[standard] for standard in standards]
        return judge(self.files, standards=chosen, study=self.study, as_submission=True)

    def offline(self, *standards, as_submission=False):
        chosen = [STANDARDS[standard] for standard in standards]
        return judge(self.files, standards=chosen, as_submission=as_submission)

    def _keep(self, file):
        if file.path not in self.by_path:
            self.study = replace(self.study, files=[*self.study.files, FileRecord(file.path, {})])
        self.by_path[file.path] = file
        return file
