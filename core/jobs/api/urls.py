from django.urls import path
from rest_framework.routers import SimpleRouter

from core.jobs.api import views

router = SimpleRouter()
router.register("runs", views.RunViewSet)

urlpatterns = [path("jobs/", views.JobsView.as_view(), name="jobs"), *router.urls]
