from django.utils import timezone
from rest_framework.test import APIClient

from core.accounts.tokens import issue_token
from core.dates import add_months


def token_for(user):
    return issue_token(name="tests", expires_on=add_months(timezone.localdate(), 24), by=user)


def api_client(user):
    client = APIClient()
    client.credentials(HTTP_AUTHORIZATION=f"Bearer {token_for(user)}")
    return client
