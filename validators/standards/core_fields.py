"""The fields that every project has, whatever its standards."""

from validators.standards.fields import Field, FieldType
from validators.study import Level

TITLE = Field(Level.PROJECT, "title", "Title", help="What was measured, in what, and why.")
DESCRIPTION = Field(
    Level.PROJECT,
    "description",
    "Description",
    FieldType.LONG_TEXT,
    "A few sentences for someone who finds the data without the paper.",
    max_length=20_000,
)
RELEASE_DATE = Field(
    Level.PROJECT, "release_date", "Release date", FieldType.DATE, "The day on which the data becomes public."
)
METADATA_RELEASE_DATE = Field(
    Level.PROJECT,
    "metadata_release_date",
    "Metadata release date",
    FieldType.DATE,
    "An earlier day on which the description alone becomes public.",
)
SAMPLE_NAME = Field(Level.SAMPLE, "name", "Sample name", max_length=255)
SPECIES = Field(
    Level.SAMPLE,
    "species",
    "Species",
    FieldType.TERM,
    "The scientific name, such as Homo sapiens.",
    vocabulary="species",
    max_length=255,
)
METHOD_NAME = Field(Level.METHOD, "name", "Method name", max_length=255)
EXPERIMENT_TITLE = Field(Level.EXPERIMENT, "title", "Experiment title")
RUN_NAME = Field(Level.RUN, "name", "Run name", max_length=255)
FRACTION = Field(Level.RUN, "fraction", "Fraction", FieldType.INTEGER, "Leave empty if not fractionated.")
TECHNICAL_REPLICATE = Field(Level.RUN, "technical_replicate", "Technical replicate", FieldType.INTEGER)

CORE_FIELDS = (
    TITLE,
    DESCRIPTION,
    RELEASE_DATE,
    METADATA_RELEASE_DATE,
    SAMPLE_NAME,
    SPECIES,
    METHOD_NAME,
    EXPERIMENT_TITLE,
    RUN_NAME,
    FRACTION,
    TECHNICAL_REPLICATE,
)
