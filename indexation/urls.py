from django.urls import URLPattern

app_name = "indexation"
urlpatterns: list[URLPattern] = []
