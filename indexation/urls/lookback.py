from django.urls import path

from indexation.views import lookback

urlpatterns = [
    path("contracts/<int:contract_id>/look-back/", lookback.contract, name="look-back"),
    path("portfolio/", lookback.portfolio, name="portfolio"),
]
