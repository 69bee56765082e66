from typing import ClassVar

from django.db import models

from validators.study import Level


class Described(models.Model):
    """A record whose metadata fields are declared by the standards, so that a new one needs no migration."""

    LEVEL: ClassVar[Level]
    # The fields that have a column of their own, for constraints and queries. The rest are `attributes`.
    COLUMNS: ClassVar[tuple[str, ...]] = ()

    attributes = models.JSONField(default=dict, blank=True)
    # By field key, where a value came from. A value that a person typed has no entry.
    sources = models.JSONField(default=dict, blank=True)

    class Meta:
        abstract = True

    def field_values(self) -> dict[str, str]:
        columns = {key: str(value) for key in self.COLUMNS if (value := getattr(self, key))}
        return {**self.attributes, **columns}

    def set_field(self, key: str, text: str, *, source: str = "") -> None:
        """Takes text that `Field.clean` has passed. Empty text clears the field."""
        if key in self.COLUMNS:
            column = self._meta.get_field(key)
            assert isinstance(column, models.Field)
            setattr(self, key, None if column.null and not text else column.to_python(text))
        elif text:
            self.attributes[key] = text
        else:
            self.attributes.pop(key, None)
        if text and source:
            self.sources[key] = source
        else:
            self.sources.pop(key, None)
