from django.urls import path

from core.history import views

app_name = "history"
urlpatterns = [path("", views.log, name="log")]
