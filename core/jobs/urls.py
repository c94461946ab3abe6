from django.urls import path

from core.jobs import views

app_name = "jobs"
urlpatterns = [
    path("healthz", views.healthz, name="healthz"),
    path("jobs/", views.overview, name="overview"),
    path("jobs/start/", views.start, name="start"),
    path("jobs/confirm-date/", views.confirm_date, name="confirm_date"),
    path("jobs/runs/", views.runs, name="runs"),
    path("jobs/runs/<int:run_id>/", views.run, name="run"),
]
