from django.urls import path

from core.approvals import views

app_name = "approvals"
urlpatterns = [
    path("", views.proposals, name="list"),
    path("<int:proposal_id>/", views.detail, name="detail"),
    path("<int:proposal_id>/approve/", views.approve, name="approve"),
    path("<int:proposal_id>/reject/", views.reject, name="reject"),
]
