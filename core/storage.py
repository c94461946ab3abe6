"""Uploaded files are stored whole or not at all."""

import errno
import logging
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NoReturn

from django.core.exceptions import ValidationError
from django.core.files import File
from django.core.files.storage import FileSystemStorage
from django.core.files.uploadedfile import UploadedFile
from django.core.files.uploadhandler import TemporaryFileUploadHandler
from django.db.models.fields.files import FieldFile
from django.utils.translation import gettext as _

logger = logging.getLogger(__name__)

# No upload takes the last of the disk, which the database needs to record it.
SPARE_BYTES = 4 * 2**20


def _refusal(error: OSError) -> ValidationError:
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        text = _(
            "The server has no room for this file, so nothing was saved. "
            "Tell the site's administrator."
        )
    else:
        text = _(
            "The server could not store this file, so nothing was saved. "
            "Tell the site's administrator."
        )
    return ValidationError({"file": text})


class WholeFileStorage(FileSystemStorage):
    """A write that fails leaves nothing behind, and is refused beside the field `file`."""

    def _save(self, name: str, content: "File[Any]") -> str:
        try:
            self._write(Path(self.path(name)), content)
        except OSError as error:
            logger.error("An uploaded file could not be stored: %s", error)
            raise _refusal(error) from error
        return name

    def _write(self, path: Path, content: "File[Any]") -> None:
        path.parent.mkdir(parents=True, exist_ok=True)
        if shutil.disk_usage(path.parent).free < content.size + SPARE_BYTES:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), str(path))
        file = path.open("xb")
        try:
            with file:
                for chunk in content.chunks():
                    file.write(chunk.encode() if isinstance(chunk, str) else chunk)
                file.flush()
                os.fsync(file.fileno())
            if self.file_permissions_mode is not None:
                path.chmod(self.file_permissions_mode)
        except BaseException:
            path.unlink(missing_ok=True)
            raise


@contextmanager
def stored(field: FieldFile, content: "File[Any]") -> Iterator[None]:
    """Store the file for a block that saves its row. If the block fails, the file goes too."""
    field.save("upload", content, save=False)
    name = field.name
    assert name
    try:
        yield
    except BaseException:
        field.storage.delete(name)
        raise


class _LostUpload(UploadedFile):
    """Stands for a file that could not be received. Storing it gives the reason."""

    def __init__(self, error: OSError, name: str | None, size: int) -> None:
        super().__init__(name=name, size=size)
        self.error = error

    def chunks(self, chunk_size: int | None = None) -> NoReturn:
        raise self.error

    def close(self) -> None:
        """It holds nothing."""


class WholeUploadHandler(TemporaryFileUploadHandler):
    """A large upload waits in a temporary file, whose disk may be the one that is full."""

    error: OSError | None = None

    @contextmanager
    def _noting_failure(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self.error = error
            with suppress(OSError, AttributeError):
                self.__dict__.pop("file", None).close()

    def new_file(self, *args: Any, **kwargs: Any) -> None:
        self.error = None
        self.__dict__.pop("file", None)
        with self._noting_failure():
            super().new_file(*args, **kwargs)

    def receive_data_chunk(self, raw_data: bytes, start: int) -> None:
        if not self.error:
            with self._noting_failure():
                super().receive_data_chunk(raw_data, start)

    def file_complete(self, file_size: int) -> UploadedFile | None:
        if not self.error:
            with self._noting_failure():
                return super().file_complete(file_size)
        assert self.error
        return _LostUpload(self.error, self.file_name, file_size)
