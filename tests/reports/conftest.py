import io

import pypdf
import pytest

from pumps.catalog.services import load_builtin_catalog


@pytest.fixture
def catalog(db):
    load_builtin_catalog()


@pytest.fixture
def pdf_text():
    def text(response):
        assert response["Content-Type"] == "application/pdf", response.content[:500]
        return " ".join(
            " ".join(
                page.extract_text() for page in pypdf.PdfReader(io.BytesIO(response.content)).pages
            ).split()
        )

    return text
