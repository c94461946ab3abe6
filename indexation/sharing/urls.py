from django.urls import path

from indexation.documents.catalogue import DOCUMENT_TYPES
from indexation.sharing import public, views

urlpatterns = [
    path("requests/<int:recalculation_id>/share/", views.share, name="share"),
    path("links/<int:shared_link_id>/revoke/", views.revoke, name="revoke-link"),
    path("shared/<str:token>/", public.calculation, name="shared"),
    *(
        path(
            f"shared/<str:token>/{document_type.key}/",
            public.document,
            {"paper": document_type},
            name=f"shared-{document_type.key}",
        )
        for document_type in DOCUMENT_TYPES
    ),
]
