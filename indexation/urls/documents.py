from django.urls import path

from indexation.documents.catalogue import PAPERS
from indexation.views import documents

urlpatterns = [
    path(
        f"requests/<int:recalculation_id>/{paper.key}/",
        documents.document,
        {"paper": paper},
        name=paper.key,
    )
    for paper in PAPERS
]
