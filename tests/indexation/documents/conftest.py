import pytest
from django.urls import reverse

from core.documents.downloads import CONTENT_TYPES
from tests.support.api import api_client
from tests.support.documents import body, docx_text, pdf_text

READERS = {"pdf": pdf_text, "docx": docx_text}


@pytest.fixture
def get(viewer):
    api = api_client(viewer)
    return lambda request, paper, **query: api.get(
        reverse(f"api:request-{paper}", args=[request.pk]), query
    )


@pytest.fixture(params=READERS)
def read(request, get):
    def text(recalculation, paper, language="en"):
        response = get(recalculation, paper, format=request.param, language=language)
        assert response["Content-Type"] == CONTENT_TYPES[request.param]
        return READERS[request.param](body(response))

    return text
