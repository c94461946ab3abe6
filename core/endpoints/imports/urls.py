from django.urls import path
from rest_framework.routers import SimpleRouter

from core.endpoints.imports import views

router = SimpleRouter()
router.register("imports", views.ImportViewSet)

urlpatterns = [
    path("import-kinds/", views.KindsView.as_view(), name="import-kinds"),
    path(
        "import-kinds/<slug:kind>/template/", views.TemplateView.as_view(), name="import-template"
    ),
    *router.urls,
]
