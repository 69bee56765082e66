"""Forms for samples, methods, experiments, runs and files. Each saves through its service."""

from typing import Any

from django import forms
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from submissions.forms.values import ValuesForm
from submissions.models import DataFile, Experiment, Method, Run, Sample, User
from submissions.services import hierarchy

# A list of checkboxes beyond this serves nobody; sheets and the API take any number.
MAX_CHECKBOXES = 500


def checkboxes(rows: QuerySet, *, label: Any, help_text: Any = "") -> forms.ModelMultipleChoiceField:
    return forms.ModelMultipleChoiceField(
        rows, label=label, help_text=help_text, required=False, widget=forms.CheckboxSelectMultiple
    )


def offered(candidates: QuerySet, *, chosen: QuerySet) -> QuerySet:
    """What is chosen already is always listed, so that saving never drops it unseen."""
    first = list(candidates.values_list("pk", flat=True)[:MAX_CHECKBOXES])
    return candidates.model.objects.filter(Q(pk__in=first) | Q(pk__in=chosen))


class RecordForm(ValuesForm):
    record: Any

    def __init__(self, data: Any, *, record: Sample | Method | Experiment | Run | DataFile) -> None:
        super().__init__(data, record=record, standards=record.project.standards)
        self.project = record.project
        self.add_links()

    def add_links(self) -> None:
        """Add the fields that point to other records."""

    def save(self, actor: User) -> Any:
        raise NotImplementedError

    def changed(self, *names: str) -> dict[str, Any]:
        return {name: self.cleaned_data[name] for name in names if name in self.changed_data}


class DescribeSampleForm(RecordForm):
    def add_links(self) -> None:
        files = offered(hierarchy.unassigned_spectra(self.project), chosen=DataFile.objects.none())
        if files:
            self.fields["files"] = checkboxes(
                files, label=_("Files measured from this sample"), help_text=_("Each becomes a run.")
            )
            self.initial["files"] = files

    def save(self, actor: User) -> Sample:
        files = list(self.cleaned_data.get("files", []))
        return hierarchy.describe_sample(
            actor=actor, project=self.project, values=self.changed_values, files=files
        )


class SampleForm(RecordForm):
    seldom_used = ("members",)

    def add_links(self) -> None:
        members = self.record.pool_members.select_related("sample")
        self.fields["members"] = forms.CharField(
            label=_("Samples in this pool"),
            help_text=_("Only for a pooled or multiplexed sample. One a line, as in: liver 1 = TMT126"),
            initial="\n".join(" = ".join(filter(None, [m.sample.name, m.channel])) for m in members),
            required=False,
            widget=forms.Textarea({"rows": 3}),
        )

    def clean_members(self) -> list[tuple[Sample, str]]:
        samples = {sample.name: sample for sample in self.project.samples.all()}
        members = []
        for line in filter(None, map(str.strip, self.cleaned_data["members"].splitlines())):
            name, _equals, channel = (line, "", "") if line in samples else line.rpartition("=")
            if name.strip() not in samples:
                raise forms.ValidationError(
                    _("No sample is named “%s”. Add it first.") % (name.strip() or line)
                )
            members.append((samples[name.strip()], channel.strip()))
        return members

    def save(self, actor: User) -> Sample:
        links = self.changed("members")
        return hierarchy.save_sample(actor=actor, sample=self.record, values=self.changed_values, **links)


class MethodForm(RecordForm):
    def add_links(self) -> None:
        if waiting := self.project.experiments.filter(method=None).count():
            self.fields["adopt"] = forms.BooleanField(
                label=_("Use it for the experiments that have no method yet (%d).") % waiting,
                initial=not self.project.methods.exists(),
                required=False,
            )

    def save(self, actor: User) -> Method:
        adopt = self.cleaned_data.get("adopt", False)
        return hierarchy.save_method(actor=actor, method=self.record, values=self.changed_values, adopt=adopt)


class ExperimentForm(RecordForm):
    def add_links(self) -> None:
        self.fields["sample"] = forms.ModelChoiceField(
            self.project.samples.all(), label=_("Sample"), initial=self.record.sample_id
        )
        self.fields["method"] = forms.ModelChoiceField(
            self.project.methods.all(),
            label=_("Method"),
            help_text=_(
                "Preparation, chromatography and instrument: described once, for any number of experiments."
            ),
            initial=self.record.method_id,
            required=False,
        )

    def save(self, actor: User) -> Experiment:
        links = self.changed("sample", "method")
        return hierarchy.save_experiment(
            actor=actor, experiment=self.record, values=self.changed_values, **links
        )


class ExperimentChoiceField(forms.ModelChoiceField):
    def label_from_instance(self, obj: Any) -> str:
        return obj.title if obj.title == obj.sample.name else f"{obj.sample}: {obj.title}"


class RunForm(RecordForm):
    def add_links(self) -> None:
        self.fields["experiment"] = ExperimentChoiceField(
            self.project.experiments.select_related("sample"),
            label=_("Experiment"),
            initial=self.record.experiment_id,
        )
        own = self.record.files.current() if self.record.pk else DataFile.objects.none()
        files = offered(self.project.files.current().filter(runs=None), chosen=own)
        self.fields["files"] = checkboxes(
            files, label=_("Files"), help_text=_("To give a file to several runs, use the file's own page.")
        )
        self.initial["files"] = list(own)

    def save(self, actor: User) -> Run:
        links = self.changed("experiment", "files")
        return hierarchy.save_run(actor=actor, run=self.record, values=self.changed_values, **links)


class FileForm(RecordForm):
    def add_links(self) -> None:
        runs, origins = self.record.runs.all(), self.record.derived_from.current()
        others = self.project.files.current().exclude(pk=self.record.pk)
        self.fields["runs"] = checkboxes(offered(self.project.runs.all(), chosen=runs), label=_("Runs"))
        self.fields["derived_from"] = checkboxes(offered(others, chosen=origins), label=_("Made from"))
        self.initial.update(runs=list(runs), derived_from=list(origins))

    def save(self, actor: User) -> DataFile:
        links = self.changed("runs", "derived_from")
        return hierarchy.save_file_details(actor=actor, file=self.record, values=self.changed_values, **links)
