from django.urls import path

from indexation.views import adjustments, certificate_lists, certificates

_CONTRACT = "contracts/<int:contract_id>/certificates"
_CERTIFICATE = "certificates/<int:certificate_id>"
_STATEMENT = "statements/<int:statement_id>"

urlpatterns = [
    path("certificates/", certificate_lists.certificates, name="certificates"),
    path(f"{_CONTRACT}/new/", certificates.new_certificate, name="new_certificate"),
    path(f"{_CONTRACT}/settle/", adjustments.settle, name="settle_certificates"),
    path(f"{_CONTRACT}/earlier/", adjustments.earlier_adjustments, name="earlier_adjustments"),
    path(f"{_CERTIFICATE}/", certificates.certificate, name="certificate"),
    path(f"{_CERTIFICATE}/edit/", certificates.edit_certificate, name="edit_certificate"),
    path(f"{_CERTIFICATE}/remove/", certificates.remove_certificate, name="remove_certificate"),
    path(f"{_CERTIFICATE}/issue/", certificates.issue, name="issue_statement"),
    path("statements/", certificate_lists.statements, name="statements"),
    path(f"{_STATEMENT}/", adjustments.statement, name="statement"),
    path(f"{_STATEMENT}/document/", adjustments.document, name="statement_document"),
    path(f"{_STATEMENT}/reverse/", adjustments.reverse_statement, name="reverse_statement"),
]
