import io
import re
from typing import IO

from django.http import FileResponse

_OFFICE = "application/vnd.openxmlformats-officedocument"
CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "docx": f"{_OFFICE}.wordprocessingml.document",
    "pdf": "application/pdf",
    "xlsx": f"{_OFFICE}.spreadsheetml.sheet",
}


def download(content: bytes | IO[bytes], filename: str) -> FileResponse:
    """Always an attachment, so a browser never runs an uploaded file as a page."""
    stem, dot, extension = re.sub(r'[\x00-\x1f\x7f/\\:*?"<>|]+', "-", filename).rpartition(".")
    return FileResponse(
        io.BytesIO(content) if isinstance(content, bytes) else content,
        as_attachment=True,
        filename=f"{stem[:150]}{dot}{extension}",
        content_type=CONTENT_TYPES.get(extension.lower(), "application/octet-stream"),
    )
