from rest_framework.routers import SimpleRouter

from lending.api import collateral, customers, deadlines

router = SimpleRouter()
router.register("customers", customers.CustomerViewSet)
router.register("collateral", collateral.CollateralViewSet)
router.register("valuations", collateral.ValuationViewSet)
router.register("policies", collateral.PolicyViewSet)
router.register("insured-events", collateral.InsuredEventViewSet)
router.register("firms", collateral.FirmViewSet)
router.register("deadlines", deadlines.DeadlineViewSet)

urlpatterns = router.urls
