from django.urls import path

from indexation.documents.catalogue import PAPERS
from indexation.sharing import public, views

urlpatterns = [
    path("requests/<int:recalculation_id>/share/", views.share, name="share"),
    path("links/<int:shared_link_id>/revoke/", views.revoke, name="revoke-link"),
    path("shared/<str:token>/", public.calculation, name="shared"),
    *(
        path(
            f"shared/<str:token>/{paper.key}/",
            public.document,
            {"paper": paper},
            name=f"shared-{paper.key}",
        )
        for paper in PAPERS
    ),
]
