from django.urls import path
from rest_framework.routers import SimpleRouter

from core.endpoints.alerts import views

router = SimpleRouter()
router.register("alerts", views.AlertViewSet)

urlpatterns = [
    path("subscription/", views.SubscriptionView.as_view(), name="subscription"),
    path("subscription/new-address/", views.CalendarAddressView.as_view(), name="calendar-address"),
    *router.urls,
]
