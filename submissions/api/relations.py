"""References, in a request's body, to other records of the same project."""

from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from submissions.services.studies import RECORD_ID_COLUMNS, rows_of
from validators.findings import MAX_EXAMPLES
from validators.study import Level

NOT_IN_PROJECT = _("This project has no %(level)s with the %(column)s “%(id)s”.")


def _find(field: serializers.Field, level: Level, column: str, ids: list[Any]) -> list[Any]:
    """Another project's record is answered exactly as one that does not exist."""
    rows: QuerySet = rows_of(field.context["view"].project, level)
    found = {getattr(row, column): row for row in rows.filter(**{f"{column}__in": ids})}
    sought = {"level": level, "column": "id" if column == "pk" else column}
    if missing := [NOT_IN_PROJECT % {**sought, "id": one} for one in ids if one not in found]:
        raise serializers.ValidationError(missing[:MAX_EXAMPLES])
    return list(found.values())


@extend_schema_field(str)
class RecordField(serializers.CharField):
    """An accession, a method's name or a file's path; the row that it names comes out."""

    def __init__(self, level: Level, **options: Any) -> None:
        super().__init__(**options)
        self.level = level

    def run_validation(self, *data: Any) -> Any:
        text = super().run_validation(*data)
        return _find(self, self.level, RECORD_ID_COLUMNS[self.level], [text])[0] if text else None


class RecordsField(serializers.ListField):
    def __init__(self, level: Level, *, by_number: bool = False, **options: Any) -> None:
        child = (
            serializers.IntegerField(min_value=1, max_value=2**62) if by_number else serializers.CharField()
        )
        super().__init__(child=child, required=False, **options)
        self.level, self.column = level, "pk" if by_number else RECORD_ID_COLUMNS[level]

    def to_internal_value(self, data: Any) -> list[Any]:
        return _find(self, self.level, self.column, super().to_internal_value(data))
