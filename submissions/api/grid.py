"""Many records of one level in one request."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from submissions.api.base import ProjectApiView, TextsField
from submissions.api.standards import RequirementSerializer
from submissions.services import grid
from submissions.services.access import Permission
from validators.limits import limits
from validators.sheets.grid import RowEdit
from validators.study import Level


def _cells(help_text: str, **options: Any) -> serializers.DictField:
    child = serializers.CharField(allow_blank=True, trim_whitespace=False)
    return TextsField(child=child, help_text=help_text, **options)


class RowSerializer(serializers.Serializer):
    id = serializers.CharField(help_text="An accession, a method's name or a file's path.")
    cells = _cells("Text by the column's key. Empty ones are left out.")
    sources = _cells("Where each value came from, unless a person typed it.")
    requires = serializers.ListField(
        child=serializers.CharField(), help_text="Those of the columns with a `when` that this row needs."
    )


class TableSerializer(serializers.Serializer):
    columns = RequirementSerializer(many=True)
    rows = RowSerializer(many=True)


class RowEditSerializer(serializers.Serializer):
    id = serializers.CharField(
        required=False, trim_whitespace=False, help_text="Without it, the row is added."
    )
    cells = _cells("Cells that are left out keep their value; empty text clears one.")
    seen = _cells("What you last saw in those cells. One that differs now is not changed.", required=False)

    def validate(self, attrs: dict[str, Any]) -> Any:
        return RowEdit(**attrs)


class RowEditsSerializer(serializers.Serializer):
    rows = serializers.ListField(child=RowEditSerializer(), max_length=limits().max_manifest_rows)
    keep_sound_cells = serializers.BooleanField(
        default=False, help_text="Save what is sound and list the problems, in place of refusing it all."
    )


class SavedRowSerializer(serializers.Serializer):
    id = serializers.CharField(help_text="Empty if the row could not be added, or is gone.")
    cells = _cells("The whole row, as it is now.")
    problems = _cells("Why a cell was not saved, by its key.")
    conflicts = serializers.ListField(
        child=serializers.CharField(), help_text="The cells that someone else had changed."
    )


class SavedRowsSerializer(serializers.Serializer):
    rows = SavedRowSerializer(many=True, help_text="In the order of the request.")


class RowIdsSerializer(serializers.Serializer):
    ids = serializers.ListField(child=serializers.CharField(), max_length=limits().max_manifest_rows)


@extend_schema(tags=["bulk"])
class TableView(ProjectApiView):
    read_permission = Permission.VIEW

    @extend_schema(responses=TableSerializer)
    def retrieve(self, request: Request, accession: str, level: Level) -> Response:
        """Every record of this level in the working copy, with the columns that it can have. For members."""
        table = grid.table_of(self.project, level)
        columns = RequirementSerializer(table.columns, many=True).data
        return Response({"columns": columns, "rows": [vars(row) for row in table.rows]})

    @extend_schema(request=RowEditsSerializer, responses=SavedRowsSerializer)
    def save(self, request: Request, accession: str, level: Level) -> Response:
        """Add and change rows, all or nothing. A refusal's `fields` are named `position.key`, from 0."""
        body = self.parsed(RowEditsSerializer)
        saved = grid.save_rows(
            actor=self.actor,
            project=self.project,
            level=level,
            edits=body["rows"],
            partial=body["keep_sound_cells"],
        )
        return Response({"rows": [vars(row) for row in saved]})

    @extend_schema(request=RowIdsSerializer, responses={204: None})
    def delete_rows(self, request: Request, accession: str, level: Level) -> Response:
        """Delete rows, all or nothing. A sample takes along its experiments that have no runs."""
        grid.delete_rows(actor=self.actor, project=self.project, level=level, **self.parsed(RowIdsSerializer))
        return Response(status=status.HTTP_204_NO_CONTENT)
