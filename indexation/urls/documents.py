from django.urls import path

from indexation.documents.catalogue import DOCUMENT_TYPES
from indexation.views import documents

urlpatterns = [
    path(
        f"requests/<int:recalculation_id>/{document_type.key}/",
        documents.document,
        {"paper": document_type},
        name=document_type.key,
    )
    for document_type in DOCUMENT_TYPES
]
