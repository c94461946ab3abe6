import logging
import re

_SECRETS = (
    re.compile(r"(?P<keep>://[^/\s:@]*:)[^/\s]+(?=@)"),  # a password in a connection URL
    re.compile(r"(?P<keep>\brb_)[\w-]{20,}"),  # an API token
    re.compile(
        r"(?P<keep>/)(?=[\w-]*[A-Z0-9])[\w-]{22,}(?![\w-]*\.py)"
    ),  # the key in a private link
    re.compile(r"(?P<keep>(?:password|secret|token|code)=)[^\s&]+", re.IGNORECASE),
)


class DiscreetFormatter(logging.Formatter):
    """Masks secrets in the whole record, its traceback included."""

    def format(self, record: logging.LogRecord) -> str:
        text = super().format(record)
        for secret in _SECRETS:
            text = secret.sub(r"\g<keep>***", text)
        return text
