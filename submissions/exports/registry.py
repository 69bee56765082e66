"""Every export, in the order in which they are offered."""

from submissions.exports.bag import BAGIT
from submissions.exports.datacite_xml import DATACITE_XML
from submissions.exports.definition import Export
from submissions.exports.htan import HTAN_MANIFESTS
from submissions.exports.immport import IMMPORT
from submissions.exports.proteomexchange.announcement import PX_XML
from submissions.exports.proteomexchange.summary import SUBMISSION_PX
from submissions.exports.sdrf import SDRF
from submissions.exports.shenzhen import SHENZHEN_RECORD

EXPORTS: dict[str, Export] = {
    export.name: export
    for export in (
        BAGIT,
        DATACITE_XML,
        SDRF,
        PX_XML,
        SUBMISSION_PX,
        HTAN_MANIFESTS,
        IMMPORT,
        SHENZHEN_RECORD,
    )
}
