from django.urls import URLPattern, URLResolver, include, path

from indexation.views import calculator, clause, deciding, lists, requests, settlements

_CONTRACT = "contracts/<int:contract_id>"
_REQUEST = "requests/<int:recalculation_id>"

app_name = "indexation"
urlpatterns: list[URLPattern | URLResolver] = [
    path("", lists.verdicts, name="verdicts"),
    path("calculator/", calculator.calculator, name="calculator"),
    path(f"{_CONTRACT}/clause/", clause.clause, name="clause"),
    path(f"{_CONTRACT}/clause/remove/", clause.remove_clause, name="remove_clause"),
    path(f"{_CONTRACT}/request/", requests.new_request, name="new_request"),
    path("amendments/<int:amendment_id>/settlement/", settlements.settle, name="settle"),
    path("requests/", lists.requests, name="requests"),
    path(f"{_REQUEST}/", requests.recalculation, name="request"),
    path(f"{_REQUEST}/edit/", requests.edit_request, name="edit_request"),
    path(f"{_REQUEST}/rework/", deciding.rework, name="rework"),
    path(f"{_REQUEST}/send/", deciding.send, name="send"),
    path(f"{_REQUEST}/approve/", deciding.approve, name="approve"),
    path(f"{_REQUEST}/publication-day/", deciding.confirm_day, name="confirm_day"),
    path(f"{_REQUEST}/sign/", deciding.sign, name="sign"),
    path(f"{_REQUEST}/reject/", deciding.reject, name="reject"),
    path(f"{_REQUEST}/withdraw/", deciding.withdraw, name="withdraw"),
    path("", include("indexation.urls.presets")),
    path("", include("indexation.urls.lookback")),
    path("", include("indexation.urls.documents")),
    path("", include("indexation.urls.certificates")),
    path("", include("indexation.sharing.urls")),
]
