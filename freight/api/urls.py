from django.urls import path
from rest_framework.routers import SimpleRouter

from freight.api import contracts, factors, invoices, orders, schemes, statements

router = SimpleRouter()
router.register("schemes", schemes.SchemeViewSet, "freight-scheme")
router.register("terms", schemes.TermsViewSet, "freight-terms")
router.register("factors", factors.FactorViewSet, "freight-factor")
router.register("fuel-rates", factors.FuelRateViewSet, "freight-fuel-rate")
router.register("tariffs", contracts.TariffViewSet, "freight-tariff")
router.register("card-lines", contracts.CardLineViewSet, "freight-card-line")
router.register("orders", orders.OrderViewSet, "freight-order")
router.register("invoices", invoices.InvoiceViewSet, "freight-invoice")
router.register("invoice-lines", invoices.InvoiceLineViewSet, "freight-invoice-line")

urlpatterns = [
    *router.urls,
    path("quote/", orders.QuoteView.as_view(), name="freight-quote"),
    path("statements/", statements.StatementsView.as_view(), name="freight-statements"),
    path(
        "statements/<int:party_id>/", statements.StatementView.as_view(), name="freight-statement"
    ),
    path("invoices/<int:invoice_id>/claim/", invoices.ClaimView.as_view(), name="freight-claim"),
]
