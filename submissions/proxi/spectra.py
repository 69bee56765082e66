"""PROXI's `spectra`: those of public datasets, by USI or by run."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from submissions.api.base import parsed_query
from submissions.proxi.base import ListQuery, ProxiView, page_span, term
from submissions.refusals import Invalid, NotFound
from submissions.services.spectra import SpectraFile, SpectrumNotFound, public_runs
from validators.quality.usi import MAX_NUMBER, NO_COLLECTION, Usi
from validators.spectra.access import StoredSpectrum

Place = tuple[SpectraFile, int]
# By a spectrum's attribute.
TERMS = {
    "scan": ("MS:1003057", "scan number"),
    "ms_level": ("MS:1000511", "ms level"),
    "precursor_mz": ("MS:1000744", "selected ion m/z"),
    "charge": ("MS:1000041", "charge state"),
}
START_TIME = ("MS:1000016", "scan start time")
IN_SECONDS = term("UO:0000000", "unit", "second") | {"value_accession": "UO:0000010"}


class SpectraQuery(ListQuery):
    usi = serializers.CharField(required=False, max_length=4000)
    accession = serializers.CharField(required=False, max_length=100)
    msRun = serializers.CharField(required=False, max_length=2000)  # noqa: N815
    fileName = serializers.CharField(required=False, max_length=2000)  # noqa: N815
    scan = serializers.IntegerField(required=False, min_value=0, max_value=MAX_NUMBER)

    def validate_usi(self, text: str) -> Usi:
        try:
            return Usi.parse(text)
        except ValueError:
            shape = "mzspec:<collection>:<run>:<scan or index>:<number>"
            raise serializers.ValidationError(_("A USI here has the form %s.") % shape) from None


class SpectraView(ProxiView):
    def get(self, request: Request) -> Response:
        """One spectrum always comes with its peaks; those of a whole run only with `resultType=full`."""
        asked = parsed_query(SpectraQuery, request.query_params)
        run = asked.get("fileName") or asked.get("msRun", "")
        if "usi" not in asked and not run:
            raise Invalid(_("Give a usi, or an accession with an msRun or a fileName."))
        collection, usi = asked.get("accession", NO_COLLECTION), asked.get("usi")
        if usi is None and "scan" in asked:
            usi = Usi(collection, run, "scan", asked["scan"])
        if usi and usi.collection == NO_COLLECTION:
            usi = replace(usi, collection=collection)
        span = page_span(asked)
        places = _named(usi, span) if usi else _of_run(collection, run, span)
        with_peaks = bool(usi) or asked["resultType"] == "full"
        interpretation = usi.interpretation if usi else ""
        return Response([_record(*place, interpretation, with_peaks=with_peaks) for place in places])


def _named(usi: Usi, span: slice) -> list[Place]:
    """Under the placeholder, runs of several datasets can answer."""
    found = list(islice(_holding(usi), span.stop))
    if not found:
        raise NotFound(_("No public dataset here has that spectrum."))
    return found[span]


def _holding(usi: Usi) -> Iterator[Place]:
    for spectra in public_runs(usi.collection, usi.run):
        if spectra.index and (position := usi.position_in(spectra.index)) is not None:
            yield spectra, position


def _of_run(collection: str, run: str, span: slice) -> list[Place]:
    spectra = next(public_runs(collection, run), None)
    if spectra is None:
        raise NotFound(_("No public dataset here has that run."))
    return [(spectra, position) for position in range(len(spectra.index or ()))[span]]


def _record(spectra: SpectraFile, position: int, interpretation: str, *, with_peaks: bool) -> dict[str, Any]:
    record: dict[str, Any] = {
        "usi": str(replace(spectra.usi(position), interpretation=interpretation)),
        "accession": spectra.dataset.project.accession,
        "status": "READABLE" if spectra.has_peaks else "PEAK UNAVAILABLE",
    }
    if not (with_peaks and spectra.has_peaks):
        return record
    try:
        return record | _peaks(spectra.read(position))
    except SpectrumNotFound:
        return record | {"status": "PEAK UNAVAILABLE"}


def _peaks(spectrum: StoredSpectrum) -> dict[str, Any]:
    stated = [(name, value) for name in TERMS if (value := getattr(spectrum, name)) is not None]
    attributes = [term(*TERMS[name], value) for name, value in stated]
    if spectrum.time_seconds is not None:
        timed = (term(*START_TIME, spectrum.time_seconds), IN_SECONDS)
        attributes += [one | {"cv_param_group": "1"} for one in timed]  # the group ties a unit to its value
    return {"mzs": spectrum.mzs, "intensities": spectrum.intensities, "attributes": attributes}
