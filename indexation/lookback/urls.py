from django.urls import path

from indexation.lookback import views

urlpatterns = [
    path("contracts/<int:contract_id>/look-back/", views.contract, name="look-back"),
    path("portfolio/", views.portfolio, name="portfolio"),
]
