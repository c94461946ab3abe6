from django.urls import path

from core.imports import views

app_name = "imports"
urlpatterns = [
    path("", views.import_list, name="list"),
    path("new/", views.choose, name="choose"),
    path("new/<slug:kind>/", views.new, name="new"),
    path("new/<slug:kind>/template/", views.template, name="template"),
    path("<int:import_id>/", views.detail, name="detail"),
    path("<int:import_id>/progress/", views.how_far, name="progress"),
    path("<int:import_id>/file/", views.file, name="file"),
    path("<int:import_id>/discard/", views.discard, name="discard"),
]
