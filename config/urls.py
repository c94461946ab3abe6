from django.contrib import admin
from django.urls import URLPattern, URLResolver, include, path, re_path

from core.endpoints.views import bad_request, no_such_route, not_found, server_error

api: list[URLPattern | URLResolver] = [
    path("", include("core.endpoints.urls")),
    path("", include("core.endpoints.alerts.urls")),
    path("", include("core.endpoints.approvals")),
    path("", include("core.endpoints.history")),
    path("", include("core.endpoints.imports.urls")),
    path("", include("core.endpoints.jobs.urls")),
    path("", include("series.api.urls")),
    path("", include("contracts.api.urls")),
    path("indexation/", include("indexation.api.urls")),
    path("freight/", include("freight.api.urls")),
    path("lending/", include("lending.api.urls")),
    re_path("", no_such_route),
]

urlpatterns = [
    path("", include("core.urls")),
    path("", include("core.jobs.urls")),
    path("alerts/", include("core.alerts.urls")),
    path("approvals/", include("core.approvals.urls")),
    path("history/", include("core.history.urls")),
    path("imports/", include("core.imports.urls")),
    path("series/", include("series.urls")),
    path("contracts/", include("contracts.urls")),
    path("indexation/", include("indexation.urls")),
    path("freight/", include("freight.urls")),
    path("admin/lending/", include("lending.urls")),
    path("admin/", admin.site.urls),
    path("api/v1/", include((api, "api"))),
]

handler400 = bad_request
handler404 = not_found
handler500 = server_error
