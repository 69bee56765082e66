"""The public list of datasets."""

from django.db.models import F, Q, QuerySet

from submissions.models import Version


def search_datasets(query: str = "") -> QuerySet[Version]:
    """The newest version of each public project that has every word of the query."""
    versions = Version.objects.filter(project__current_version=F("pk"))
    for word in query.replace("\0", " ").split()[:20]:
        versions = versions.filter(
            Q(title__icontains=word) | Q(description__icontains=word) | Q(project__accession__iexact=word)
        )
    return versions.select_related("project").defer("study", "report").order_by("-published_at")
