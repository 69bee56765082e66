"""The projects of `iondock demo`, in the test's own database."""

from submissions.demo.loading import examples, load_example


def example_project(name):
    """A standard's id for its public example, or "in-review" or "draft". Needs the `db` fixture."""
    return load_example(examples()[name])
