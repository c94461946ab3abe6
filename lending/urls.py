from django.contrib import admin
from django.urls import path

from lending.admin.overview import first_page

app_name = "lending"
# Stands in for the admin's bare list of the app's models. Every other page is the admin's own.
urlpatterns = [path("", admin.site.admin_view(first_page), name="desk")]
