from rest_framework.routers import SimpleRouter

from series.api import views

router = SimpleRouter()
router.register("series", views.SeriesViewSet)
router.register("figure-entries", views.FigureEntryViewSet)
router.register("held-figures", views.HeldFigureViewSet)
router.register("feeds", views.FeedViewSet)
router.register("publisher-replies", views.PublisherReplyViewSet)

urlpatterns = router.urls
