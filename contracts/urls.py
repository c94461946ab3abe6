from django.urls import path

from contracts.views import acceptances, amendments, contracts, orders, parties, rates

app_name = "contracts"
urlpatterns = [
    path("", contracts.contracts, name="contracts"),
    path("new/", contracts.new_contract, name="new"),
    path("<int:contract_id>/", contracts.contract, name="contract"),
    path("<int:contract_id>/edit/", contracts.edit_contract, name="edit"),
    path("<int:contract_id>/delete/", contracts.delete_contract, name="delete"),
    path("<int:contract_id>/timeline/", contracts.timeline, name="timeline"),
    path("<int:contract_id>/attach/", contracts.attach, name="attach"),
    path("<int:contract_id>/rates/", rates.rates, name="rates"),
    path("<int:contract_id>/rates/new/", rates.new_item, name="new_item"),
    path("<int:contract_id>/orders/", orders.contract_orders, name="contract_orders"),
    path("<int:contract_id>/orders/new/", orders.new_order, name="new_order"),
    path("<int:contract_id>/acceptances/", acceptances.acceptances, name="acceptances"),
    path("<int:contract_id>/acceptances/new/", acceptances.new_acceptance, name="new_acceptance"),
    path(
        "acceptances/<int:acceptance_id>/delete/",
        acceptances.delete_acceptance,
        name="delete_acceptance",
    ),
    path("<int:contract_id>/amend/", amendments.new_amendment, name="new_amendment"),
    path("files/<int:attachment_id>/", contracts.attachment, name="attachment"),
    path(
        "files/<int:attachment_id>/delete/", contracts.delete_attachment, name="delete_attachment"
    ),
    path("items/<int:rateitem_id>/", rates.item, name="item"),
    path("items/<int:rateitem_id>/edit/", rates.edit_item, name="edit_item"),
    path("items/<int:rateitem_id>/delete/", rates.delete_item, name="delete_item"),
    path("items/<int:rateitem_id>/rate/", rates.set_rate, name="set_rate"),
    path("rates/<int:rate_id>/delete/", rates.delete_rate, name="delete_rate"),
    path("orders/", orders.orders, name="orders"),
    path("orders/<int:order_id>/", orders.order, name="order"),
    path("orders/<int:order_id>/edit/", orders.edit_order, name="edit_order"),
    path("orders/<int:order_id>/delete/", orders.delete_order, name="delete_order"),
    path("amendments/", amendments.amendments, name="amendments"),
    path("amendments/<int:amendment_id>/", amendments.amendment, name="amendment"),
    path("amendments/<int:amendment_id>/reverse/", amendments.reverse_amendment, name="reverse"),
    path("parties/", parties.parties, name="parties"),
    path("parties/new/", parties.new_party, name="new_party"),
    path("parties/suggestions/", parties.suggestions, name="party_suggestions"),
    path("parties/<int:party_id>/", parties.party, name="party"),
    path("parties/<int:party_id>/edit/", parties.edit_party, name="edit_party"),
    path("parties/<int:party_id>/delete/", parties.delete_party, name="delete_party"),
]
