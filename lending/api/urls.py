from django.urls import URLPattern, URLResolver, include, path
from rest_framework.routers import SimpleRouter

from lending.api import agreements, events, facilities, posted, prices, reports

router = SimpleRouter()
router.register("agreements", agreements.AgreementViewSet)
router.register("facilities", facilities.FacilityViewSet)
router.register("events", events.FacilityEventViewSet)
router.register("dues", posted.PostedDueViewSet)
router.register("fixings", posted.PostedFixingViewSet)
router.register("journal", posted.JournalViewSet)
router.register("prices", prices.PriceViewSet, basename="lending-price")
router.register("reports", reports.ReportViewSet, basename="lending-report")

urlpatterns: list[URLPattern | URLResolver] = [
    *router.urls,
    path("", include("lending.api.security_urls")),
    path("", include("lending.api.statements")),
]
