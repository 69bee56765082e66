"""Files in several parts, and files that are replaced, removed and restored."""

from datetime import timedelta

import pytest
from django.utils import timezone

from submissions.models import DataFile, Project, Upload
from submissions.models.projects import State
from submissions.refusals import NotFound, ProjectLocked, WrongState
from submissions.services.cleanup import clean_up
from submissions.services.files import remove_file, restorable_files, restore_file
from submissions.services.paths import NameClash
from submissions.services.projects import delete_project
from submissions.services.uploads import cancel_upload, find_upload
from tests.submissions.bytes.helpers import contents, run_with, sha256, version_holding
from tests.support.uploading import begin, send, upload
from validators.checksums import combined_sha256

OLD, NEW = b"the first notes", b"the corrected notes"


def restorable(project):
    return [contents(file) for file in restorable_files(project)]


def expire(upload):
    Upload.objects.filter(pk=upload.pk).update(expires_at=timezone.now())
    clean_up()


def cancel(upload):
    cancel_upload(actor=upload.user, upload=upload)


class TestParts:
    @pytest.mark.parametrize("order", [("a.wiff", "a.wiff.scan"), ("a.wiff.scan", "a.wiff")])
    def test_they_arrive_in_any_order(self, project, stored, order):
        for path in order:
            stored(path, path.encode())

        file = project.files.get()
        assert (file.path, file.size) == ("a.wiff", 17)
        assert file.sha256 == combined_sha256({"": sha256(b"a.wiff"), ".wiff.scan": sha256(b"a.wiff.scan")})

    def test_a_wiff2_names_the_file_unless_there_is_a_wiff(self, project, stored):
        names = [stored(path, path.encode()).path for path in ("a.wiff.scan", "a.wiff2", "a.wiff")]

        assert names == ["a.wiff", "a.wiff2", "a.wiff"]
        assert project.files.current().count() == 1

    def test_the_file_waits_for_all_that_have_begun(self, owner, project, work):
        slow, quick = begin(owner, project, "a.d/big.bin", 5), begin(owner, project, "a.d/x/small.xml", 2)
        send(quick, b"ab")
        work()
        file = project.files.get()
        assert (file.path, file.status, file.size) == ("a.d", "uploading", 7)

        send(slow, b"12345")
        work()
        assert contents(file) == {"a.d/big.bin": b"12345", "a.d/x/small.xml": b"ab"}
        assert not project.files.get().is_busy

    def test_cancelling_one_keeps_those_that_have_arrived(self, owner, project, work):
        companion = begin(owner, project, "a.wiff.scan", 5)
        upload(owner, project, "a.wiff", OLD)

        cancel(companion)
        work()

        assert contents(project.files.get()) == {"a.wiff": OLD}

    def test_a_folder_sent_whole_drops_its_former_members(self, owner, project, stored, work):
        stored("a.d/1", OLD)
        file = stored("a.d/2", OLD)

        send(begin(owner, project, "a.d/1", len(NEW), whole=True), NEW)
        work()

        assert contents(file) == {"a.d/1": NEW}
        assert restorable(project) == [{"a.d/1": OLD, "a.d/2": OLD}]

    @pytest.mark.parametrize("end", [cancel, expire])
    def test_half_a_folder_sent_whole_never_mixes_with_the_old(self, owner, project, stored, work, end):
        file = stored("a.d/1", OLD)
        first, second = (begin(owner, project, path, len(NEW), whole=True) for path in ("a.d/1", "a.d/2"))
        send(first, NEW)
        work()

        end(second)
        work()

        assert contents(file) == {"a.d/1": OLD}

    def test_a_folder_replaced_by_degrees_leaves_one_former_copy(self, project, stored):
        for content in (OLD, NEW):
            for member in "123":
                stored(f"a.d/{member}", content)

        assert restorable(project) == [{"a.d/1": OLD, "a.d/2": OLD, "a.d/3": OLD}]


class TestReplacing:
    def test_the_file_keeps_its_id_runs_and_metadata(self, owner, project, stored):
        file = stored("a.txt", OLD)
        run = run_with(owner, file)
        DataFile.objects.update(attributes={"note": "kept"})

        replaced = stored("a.txt", NEW)

        assert (replaced.pk, replaced.attributes, replaced.sha256) == (file.pk, {"note": "kept"}, sha256(NEW))
        assert list(run.files.current()) == [file]
        assert restorable(project) == [{"a.txt": OLD}]
        assert project.events.first().action == "file_replaced"

    @pytest.mark.parametrize("end", [cancel, expire])
    def test_the_old_bytes_come_back_if_the_new_never_do(self, owner, project, stored, work, end):
        before = stored("a.txt", OLD)
        started = begin(owner, project, "a.txt", len(NEW))
        send(started, NEW[:3])
        assert contents(before) == {"a.txt": OLD}

        end(started)
        work()

        after = project.files.get()
        assert (after.size, after.sha256, after.status) == (before.size, before.sha256, "accepted")

    def test_the_same_bytes_again_leave_nothing_to_restore(self, project, stored):
        stored("a.txt", OLD)
        stored("a.txt", OLD)

        assert project.files.count() == 1

    def test_starting_again_ends_the_earlier_upload(self, owner, project, stored):
        earlier = begin(owner, project, "a.txt", 100)

        assert stored("a.txt", NEW).status == "accepted"
        with pytest.raises(NotFound):
            find_upload(actor=owner, upload_id=earlier.pk)

    def test_the_last_upload_wins_before_any_is_stored(self, owner, project, work):
        upload(owner, project, "a.txt", OLD)
        file = upload(owner, project, "a.txt", NEW)
        work()

        assert contents(file) == {"a.txt": NEW}
        assert restorable(project) == [{"a.txt": OLD}]

    def test_a_cancelled_upload_does_not_cost_one_that_was_not_yet_stored(self, owner, project, work):
        file = upload(owner, project, "a.txt", OLD)

        cancel(begin(owner, project, "a.txt", 100))
        work()

        assert contents(file) == {"a.txt": OLD}

    def test_a_published_file_is_left_alone(self, owner, project, stored):
        published, result = stored("a.txt", OLD), stored("b.txt", b"a result")
        result.derived_from.add(published)
        run, version = run_with(owner, published), version_holding(published)

        copy = stored("a.txt", NEW)

        kept = version.files.get()
        assert (kept.sha256, kept.status, contents(kept)) == (sha256(OLD), "accepted", {"a.txt": OLD})
        assert copy.pk != published.pk
        assert list(run.files.current()) == list(result.derived_from.current()) == [copy]
        assert restorable(project) == [{"a.txt": OLD}]


class TestRemovingAndRestoring:
    def test_a_restored_file_has_its_runs(self, owner, project, stored, work):
        file = stored("a.txt", OLD)
        run = run_with(owner, file)

        remove_file(actor=owner, file=file)
        assert not run.files.current().exists()
        restore_file(actor=owner, file=file)
        work()

        assert run.files.current().get().status == "accepted"
        assert [event.action for event in project.events.all()[:2]] == ["file_restored", "file_removed"]

    def test_restoring_onto_a_used_name_swaps_the_contents(self, owner, project, stored):
        removed = stored("a.txt", OLD)
        remove_file(actor=owner, file=removed)
        successor = stored("a.txt", NEW)

        assert restore_file(actor=owner, file=removed) == successor
        assert contents(successor) == {"a.txt": OLD}
        assert restorable(project) == [{"a.txt": NEW}]

    def test_restoring_waits_for_an_upload_of_the_name(self, owner, project, stored):
        removed = stored("a.txt", OLD)
        remove_file(actor=owner, file=removed)
        begin(owner, project, "a.txt", 5)

        with pytest.raises(WrongState, match="being uploaded"):
            restore_file(actor=owner, file=removed)

    def test_restoring_makes_no_clash(self, owner, stored):
        removed = stored("raw", OLD)
        remove_file(actor=owner, file=removed)
        stored("raw/a.txt", NEW)

        with pytest.raises(NameClash):
            restore_file(actor=owner, file=removed)

    def test_after_thirty_days_it_is_too_late(self, owner, stored):
        file = stored("a.txt", OLD)
        DataFile.objects.update(removed_at=timezone.now() - timedelta(days=30))

        with pytest.raises(WrongState):
            restore_file(actor=owner, file=file)

    def test_a_file_removed_before_it_was_stored_can_be_restored(self, owner, project, work):
        remove_file(actor=owner, file=upload(owner, project, "a.txt", OLD))
        work()

        assert restorable(project) == [{"a.txt": OLD}]

    def test_removing_a_file_ends_its_uploads(self, owner, project, stored):
        stored("a.txt", OLD)
        for path in ("a.txt", "b.txt"):
            remove_file(actor=owner, file=begin(owner, project, path, 5).file)

        assert not Upload.objects.pending().exists()
        assert restorable(project) == [{"a.txt": OLD}]

    def test_each_change_outdates_the_report_and_needs_an_open_project(self, owner, project, stored):
        file = stored("a.txt", OLD)
        for change in (remove_file, restore_file):
            Project.objects.update(state=State.SUBMITTED, revision=1)
            with pytest.raises(ProjectLocked):
                change(actor=owner, file=file)

            Project.objects.update(state=State.DRAFT)
            change(actor=owner, file=file)
            assert Project.objects.get().revision == 2

    def test_a_draft_can_be_deleted_at_any_stage_of_its_uploads(self, owner, project, stored, work):
        stored("a.txt", OLD)
        upload(owner, project, "b.txt", NEW)
        begin(owner, project, "c.txt", 5)

        delete_project(actor=owner, project=project)
        work()

        assert not DataFile.objects.exists()
