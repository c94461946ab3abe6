from django.urls import path

from series.views import feeds, figures, finding, series

app_name = "series"
urlpatterns = [
    path("", series.series_list, name="list"),
    path("new/", series.new, name="new"),
    path("find/", finding.find, name="find"),
    path("find/follow/", finding.follow, name="follow"),
    path("publishers/", feeds.status, name="status"),
    path("publishers/new/", feeds.source, name="new_pulled"),
    path("publishers/pull/", feeds.pull_now, name="pull_all"),
    path("figures/<int:storedfigure_id>/", figures.history, name="figure"),
    path("replies/<int:evidence_id>/", figures.evidence, name="evidence"),
    path("<int:series_id>/", series.detail, name="detail"),
    path("<int:series_id>/edit/", series.edit, name="edit"),
    path("<int:series_id>/download/", series.download, name="download"),
    path("<int:series_id>/figures/new/", figures.new, name="new_figure"),
    path("<int:series_id>/held/", figures.decide, name="decide"),
    path("<int:series_id>/source/", feeds.source, name="source"),
    path("<int:series_id>/pull/", feeds.pull_now, name="pull"),
]
