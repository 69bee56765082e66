"""What the pages with plots need."""

from django import template
from django.urls import reverse
from django.utils.html import json_script
from django.utils.translation import gettext

from submissions.services.datasets import Dataset
from validators.quality.words import plot_words

register = template.Library()


@register.simple_tag
def plot_words_script() -> str:
    return json_script(plot_words(gettext), "plot-words")


@register.simple_tag
def dataset_url(dataset: Dataset, route: str, *within: str) -> str:
    """A route below `datasets/`, in the version that is being shown."""
    number = [dataset.version.number] if dataset.version else []
    return reverse(route, args=[dataset.project.accession, *number, *within])


@register.simple_tag
def home_of(dataset: Dataset) -> str:
    """The page from which the viewer would have come."""
    return (dataset.version or dataset.project).get_absolute_url()
