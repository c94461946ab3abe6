from django.urls import path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView
from rest_framework.routers import SimpleRouter

from core.calculations import CALCULATIONS
from core.endpoints import views

router = SimpleRouter()
router.register("users", views.UserViewSet)
docs = SpectacularSwaggerSplitView.as_view(
    url_name="api:schema", template_name="core/api_docs.html"
)

urlpatterns = [
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
    path("docs/", docs, name="docs"),
    *(
        path(f"calculations/{kind}/", views.calculation_view(kind, calculation), name=kind)
        for kind, calculation in CALCULATIONS.items()
    ),
    *router.urls,
]
