from rest_framework.routers import SimpleRouter

from contracts.api import acceptances, contracts, rates

router = SimpleRouter()
router.register("parties", contracts.PartyViewSet)
router.register("contracts", contracts.ContractViewSet)
router.register("attachments", contracts.AttachmentViewSet)
router.register("amendments", contracts.AmendmentViewSet)
router.register("rate-items", rates.RateItemViewSet)
router.register("rates", rates.RateViewSet)
router.register("orders", rates.OrderViewSet)
router.register("acceptances", acceptances.AcceptanceViewSet)

urlpatterns = router.urls
