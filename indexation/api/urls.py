from django.urls import URLPattern, URLResolver, include, path
from rest_framework.routers import SimpleRouter

from indexation.api.clauses import ClauseViewSet, VerdictViewSet
from indexation.api.presets import SavedPresetViewSet
from indexation.api.requests import RecalculationViewSet
from indexation.api.settlements import SettlementViewSet

router = SimpleRouter()
router.register("clauses", ClauseViewSet)
router.register("clause-presets", SavedPresetViewSet)
router.register("verdicts", VerdictViewSet)
router.register("requests", RecalculationViewSet)
router.register("settlements", SettlementViewSet)

urlpatterns: list[URLPattern | URLResolver] = [
    *router.urls,
    path("", include("indexation.api.lookback")),
    path("", include("indexation.api.documents")),
    path("", include("indexation.api.certificates")),
    path("", include("indexation.sharing.api")),
]
