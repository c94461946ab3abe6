from django.urls import path
from rest_framework.routers import SimpleRouter

from core.endpoints.jobs import views

router = SimpleRouter()
router.register("runs", views.RunViewSet)

urlpatterns = [
    path("jobs/", views.JobsView.as_view(), name="jobs"),
    path("jobs/confirm-date/", views.ConfirmDateView.as_view(), name="jobs-confirm-date"),
    *router.urls,
]
