"""What is in the files: spectra, identifications, the plotted numbers and mzQC."""

import math
from dataclasses import asdict, replace
from functools import cached_property
from typing import Any

from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from submissions.api.base import ProjectApiView, VersionQuery, parsed_query
from submissions.api.files import FileApiView
from submissions.refusals import Invalid
from submissions.services import plots
from submissions.services.datasets import Dataset, dataset_holding
from submissions.services.spectra import IdentificationList, SpectraFile
from validators.quality.fragments import Peptide, Tolerance
from validators.quality.usi import MAX_NUMBER


class AnnotationQuery(serializers.Serializer):
    peptidoform = serializers.CharField(
        required=False, max_length=2000, help_text="ProForma. Its b and y ions are looked for."
    )
    charge = serializers.IntegerField(
        required=False, min_value=-100, max_value=100, help_text="The peptide's. By default, the spectrum's."
    )
    tolerance = serializers.CharField(
        required=False, help_text="Such as `20 ppm` or `0.5 Da`. By default, whichever of those suits."
    )

    def validate_tolerance(self, text: str) -> Tolerance:
        try:
            return Tolerance.parse(text)
        except ValueError:
            raise serializers.ValidationError(_("Give a tolerance such as 20 ppm or 0.5 Da.")) from None


class SpectrumQuery(AnnotationQuery):
    scan = serializers.IntegerField(required=False, min_value=0, max_value=MAX_NUMBER)
    time_seconds = serializers.FloatField(required=False, help_text="The nearest survey scan is taken.")


class IonSerializer(serializers.Serializer):
    series = serializers.CharField(help_text="`b` or `y`.")
    number = serializers.IntegerField()
    charge = serializers.IntegerField()
    mz = serializers.FloatField(help_text="Calculated.")
    peak = serializers.IntegerField(help_text="A position in `mzs`.")


class AnnotationSerializer(serializers.Serializer):
    residues = serializers.ListField(child=serializers.CharField())
    tolerance = serializers.CharField()
    ions = IonSerializer(many=True)
    unknown = serializers.ListField(child=serializers.CharField(), help_text="Of unknown mass or place.")


class SpectrumSerializer(serializers.Serializer):
    id = serializers.CharField(help_text="As the file names it.")
    index = serializers.IntegerField(help_text="From 0.")
    count = serializers.IntegerField(help_text="Of the file's spectra.")
    usi = serializers.CharField(help_text="Its collection is `USI000000` until the dataset has a PXD.")
    ms_level = serializers.IntegerField(allow_null=True)
    scan = serializers.IntegerField(allow_null=True)
    time_seconds = serializers.FloatField(allow_null=True)
    precursor_mz = serializers.FloatField(allow_null=True)
    charge = serializers.IntegerField(allow_null=True)
    mzs = serializers.ListField(child=serializers.FloatField())
    intensities = serializers.ListField(child=serializers.FloatField())
    annotation = AnnotationSerializer(allow_null=True, help_text="Given a `peptidoform` that is understood.")


class IdentificationSerializer(serializers.Serializer):
    peptidoform = serializers.CharField(help_text="ProForma.")
    charge = serializers.IntegerField(allow_null=True)
    precursor_mz = serializers.FloatField(allow_null=True)
    calculated_mz = serializers.FloatField(allow_null=True)
    proteins = serializers.ListField(child=serializers.CharField())
    decoy = serializers.BooleanField()
    passed = serializers.BooleanField()
    rank = serializers.IntegerField()
    location = serializers.CharField(help_text="The file of spectra, as the result spells it.")
    spectrum = serializers.CharField(help_text="The spectrum, as the result spells it.")
    file = serializers.IntegerField(allow_null=True, help_text="With `index`, where the spectrum is read.")
    index = serializers.IntegerField(allow_null=True)


class RunNoticeSerializer(serializers.Serializer):
    code = serializers.CharField()
    metric = serializers.CharField()
    median = serializers.FloatField(help_text="Of the run's fellows.")
    message = serializers.CharField()


class ComparedRunSerializer(serializers.Serializer):
    file = serializers.IntegerField()
    path = serializers.CharField()
    metrics = serializers.DictField(child=serializers.FloatField())
    notices = RunNoticeSerializer(many=True)
    tic = serializers.DictField(allow_null=True, help_text="`time_seconds` and `intensity`, thinned.")


class ComparisonSerializer(serializers.Serializer):
    runs = ComparedRunSerializer(many=True)


class FileContentView(FileApiView):
    @cached_property
    def dataset(self) -> Dataset:
        return dataset_holding(self.viewer, self.file)


@extend_schema(tags=["plots"])
class SpectrumView(FileContentView):
    serializer_class = SpectrumSerializer

    @extend_schema(parameters=[AnnotationQuery])
    def retrieve(self, request: Request, index: int, **route: int) -> Response:
        """One spectrum of an accepted file. `index` counts from 0."""
        spectra = SpectraFile(self.dataset, self.file)
        return Response(_described(spectra, index, parsed_query(AnnotationQuery, request.query_params)))

    @extend_schema(parameters=[SpectrumQuery])
    def find(self, request: Request, **route: int) -> Response:
        """One spectrum, by its `scan` number or by `time_seconds`."""
        spectra = SpectraFile(self.dataset, self.file)
        query = parsed_query(SpectrumQuery, request.query_params)
        if "scan" in query:
            position = spectra.position_of_scan(query["scan"])
        elif math.isfinite(query.get("time_seconds", math.nan)):
            position = spectra.position_near(query["time_seconds"])
        else:
            raise Invalid.field("scan", _("Give a scan number or a time."))
        return Response(_described(spectra, position, query))


@extend_schema(tags=["plots"])
class IdentificationsView(FileContentView):
    serializer_class = IdentificationSerializer

    def list(self, request: Request, **route: int) -> Response:
        """The identifications of an accepted result, in the file's order."""
        identifications: Any = IdentificationList(self.dataset, self.file)
        return self.get_paginated_response(self.paginate_queryset(identifications))


@extend_schema(tags=["plots"], responses=OpenApiTypes.OBJECT)
class FileQualityView(FileContentView):
    def qc(self, request: Request, **route: int) -> Response:
        """The numbers that the file's plots are drawn from."""
        return Response(plots.require_summary(self.file))

    def mzqc(self, request: Request, **route: int) -> Response:
        """The file's metrics as mzQC."""
        document = plots.mzqc_of(self.dataset.files.filter(pk=self.file.pk))
        return _mzqc_response(document, self.file.path.rpartition("/")[2])


@extend_schema(tags=["plots"], parameters=[VersionQuery])
class ProjectQualityView(ProjectApiView):
    serializer_class = ComparisonSerializer

    def qc(self, request: Request, accession: str) -> Response:
        """The files of spectra side by side, with a notice on any that falls short of its fellows."""
        return Response({"runs": plots.comparison_of(self.dataset)})

    @extend_schema(responses=OpenApiTypes.OBJECT)
    def mzqc(self, request: Request, accession: str) -> Response:
        """Every file's metrics as mzQC."""
        self.dataset.require_files()
        return _mzqc_response(plots.mzqc_of(self.dataset.files), accession)


def _described(spectra: SpectraFile, position: int, query: dict[str, Any]) -> dict[str, Any]:
    spectrum, usi, annotation = spectra.read(position), spectra.usi(position), None
    if peptide := Peptide.parse(query.get("peptidoform", "")):
        charge = query.get("charge") or spectrum.charge
        found = peptide.annotate(
            spectrum.mzs, spectrum.intensities, charge=charge or 1, tolerance=query.get("tolerance")
        )
        annotation = asdict(found)
        if charge:
            usi = replace(usi, interpretation=f"{query['peptidoform']}/{charge}")
    place = {"index": position, "count": len(spectra.index or ()), "usi": str(usi)}
    return {**place, **spectrum.to_json(), "annotation": annotation}


def _mzqc_response(document: dict[str, Any], name: str) -> Response:
    disposition = content_disposition_header(as_attachment=True, filename=f"{name}.mzQC")
    return Response(document, headers={"Content-Disposition": str(disposition)})
