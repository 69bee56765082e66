import hashlib

from submissions.jobs.kinds import WRITE_ARCHIVE
from submissions.jobs.queue import enqueue
from submissions.jobs.worker import do_now
from submissions.models import Experiment, Run, Sample, Version
from submissions.services import hierarchy
from submissions.services.studies import study_of
from submissions.storage.blobs import blob_name, open_blob
from submissions.storage.folders import in_data_folder


def sha256(content):
    return hashlib.sha256(content).hexdigest()


def contents(file):
    """The stored bytes of each part, by path."""
    return {part.path: read_blob(part.blob_id) for part in file.parts.all()}


def read_blob(digest):
    with open_blob(digest) as stream:
        return stream.read()


def blob_path(content):
    return in_data_folder(blob_name(sha256(content)))


def decay(path):
    """Changes the first byte in place, as a failing disk would."""
    content = path.read_bytes()
    path.chmod(0o644)
    path.write_bytes(bytes([content[0] ^ 1]) + content[1:])


def run_with(user, file):
    project = file.project
    sample = hierarchy.save_sample(actor=user, sample=Sample(project=project), values={"name": "Lysate"})
    experiment = hierarchy.save_experiment(
        actor=user, experiment=Experiment(project=project), values={"title": "DDA"}, sample=sample
    )
    return hierarchy.save_run(
        actor=user, run=Run(project=project), values={"name": "1"}, experiment=experiment, files=[file]
    )


def version_holding(file):
    version = Version.objects.create(
        project=file.project, number=1, standard_versions={}, study={}, report={}
    )
    version.files.add(file)
    return version


def archived(file):
    version = version_holding(file)
    version.study = study_of(file.project).to_json()
    version.save()
    do_now(enqueue(WRITE_ARCHIVE, version.pk))
