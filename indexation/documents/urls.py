from django.urls import path

from indexation.documents import views
from indexation.documents.papers import PAPERS

urlpatterns = [
    path(
        f"requests/<int:recalculation_id>/{paper.key}/",
        views.document,
        {"paper": paper},
        name=paper.key,
    )
    for paper in PAPERS
]
