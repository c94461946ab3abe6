from django.core.files.base import ContentFile

from core.demonstration import DEMO_PARTS, Demo, DemoPart
from core.imports.blank_files import blank_workbook
from core.imports.importer import IMPORTERS
from core.imports.models import Import
from core.imports.services import upload_file


def build(demo: Demo) -> None:
    """A template with its example rows, checked and waiting to be imported."""
    offered = [
        importer
        for importer in IMPORTERS.values()
        if not (importer.target_model or importer.options_form)
        and importer.parts_for(None)
        and demo.officer.has_role(importer.role)
    ]
    if offered and not Import.objects.filter(organisation=demo.organisation).exists():
        importer = max(offered, key=lambda importer: len(importer.parts))
        file = ContentFile(blank_workbook(importer, None), "made-up-example.xlsx")
        upload_file(kind=importer.key, file=file, by=demo.officer)


DEMO_PARTS.add("imports", DemoPart(build, order=90))
