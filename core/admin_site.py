from django.contrib import admin
from django.contrib.admin import apps
from django.utils.translation import gettext_lazy as _


class AdminSite(admin.AdminSite):
    site_header = site_title = "Ratebook"
    index_title = _("All records")


class AdminConfig(apps.AdminConfig):
    default_site = "core.admin_site.AdminSite"
