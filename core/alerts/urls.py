from django.urls import path

from core.alerts import views
from core.alerts.models import State

app_name = "alerts"
urlpatterns = [
    path("", views.alerts, {"state": State.OPEN}, "open"),
    path("snoozed/", views.alerts, {"state": State.SNOOZED}, "snoozed"),
    path("dismissed/", views.alerts, {"state": State.DISMISSED}, "dismissed"),
    path("closed/", views.alerts, {"state": State.CLOSED}, "closed"),
    path("<int:alert_id>/", views.detail, name="detail"),
    *(
        path(f"<int:alert_id>/{action}/", views.change, {"action": action}, action)
        for action in ("assign", "snooze", "dismiss")
    ),
    path("<int:alert_id>/restore/", views.restore, name="restore"),
    path("subscription/", views.subscription, name="subscription"),
    path("subscription/new-address/", views.replace_calendar_key, name="replace-calendar-key"),
    path("calendar/<slug:calendar_key>.ics", views.calendar, name="calendar"),
]
