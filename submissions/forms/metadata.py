"""Forms for proposals, sheets and pairings."""

from hashlib import sha256
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from submissions.models import DataFile
from submissions.services.pairings import Locations
from validators.standards.core_fields import SPECIES

# Django takes 1,000 fields in a form.
MAX_LOCATIONS = 400


class ProposalForm(forms.Form):
    fingerprint = forms.CharField(required=False)
    species = forms.CharField(
        label=_("Species"),
        help_text=_(
            "The files do not say. If the samples differ, leave it empty and use the grid afterwards."
        ),
        required=False,
        widget=forms.TextInput({"data-vocabulary": SPECIES.vocabulary}),
    )


class SheetForm(forms.Form):
    """With a preview's `fingerprint`, the sheet is imported. Without, it is only previewed."""

    file = forms.FileField(
        label=_("Sheet to import"),
        help_text=_("xlsx, CSV or TSV: a filled template, an HTAN manifest or an SDRF table."),
        allow_empty_file=True,
    )
    fingerprint = forms.CharField(required=False)


class PairingForm(forms.Form):
    """A field is named for its location, not its position: the result may be replaced meanwhile."""

    def __init__(self, data: Any, *, result: DataFile, locations: Locations) -> None:
        super().__init__(data)
        self._result = result
        self.locations = sorted(locations, key=lambda one: one["resolved"] == one["references"])[
            :MAX_LOCATIONS
        ]
        self._names = {
            f"at-{sha256(one['location'].encode()).hexdigest()[:16]}": one for one in self.locations
        }
        for name, location in self._names.items():
            self.fields[name] = forms.CharField(
                label=location["location"] or _("Spectra that it does not name"),
                initial=result.pairings.get(location["location"], ""),
                required=False,
                show_hidden_initial=True,
                widget=forms.TextInput({"list": "spectra-paths", "autocomplete": "off"}),
            )

    def rows(self) -> list[tuple[forms.BoundField, Any]]:
        return [(self[name], location) for name, location in self._names.items()]

    def pairings(self) -> dict[str, str]:
        changed = {self._names[name]["location"]: self.cleaned_data[name] for name in self.changed_data}
        return {location: path for location, path in (self._result.pairings | changed).items() if path}
