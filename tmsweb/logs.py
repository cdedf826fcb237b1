"""How the service logs: short lines for people, or one JSON object a line for a log collector."""

import json
import logging
import os
from datetime import UTC, datetime
from typing import Any

from django.core.exceptions import ImproperlyConfigured

# Callers give these in `extra`. Django gives the status of a request that failed.
_FIELDS = ("job", "kind", "chunk", "status_code")
_FORMATTERS: dict[str, dict[str, Any]] = {
    "text": {"format": "%(asctime)s %(levelname)s %(message)s", "datefmt": "%Y-%m-%d %H:%M:%S"},
    "json": {"()": f"{__name__}.JsonFormatter"},
}
_LEVELS = ("debug", "info", "warning", "error")
_OUR_PACKAGES = ("tmscalc", "accounts", "pumps", "systems", "workers", "reports", "tmsweb")


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "process": record.process,
            "message": record.getMessage(),
        }
        entry |= {name: value for name in _FIELDS if (value := getattr(record, name, None)) is not None}
        if record.exc_info:
            entry["exception"] = self.formatException(record.exc_info)
        return json.dumps(entry, default=str)


def configuration() -> dict[str, Any]:
    """The level is for our own messages. Libraries are heard only when something is wrong."""
    formatter = _FORMATTERS[_chosen("TMS_LOG_FORMAT", tuple(_FORMATTERS), "text")]
    level = _chosen("TMS_LOG_LEVEL", _LEVELS, "warning").upper()
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {"chosen": formatter},
        "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "chosen"}},
        "root": {"handlers": ["console"], "level": "WARNING"},
        "loggers": {
            "django": {"handlers": [], "level": "ERROR"},
            "gunicorn.error": {"handlers": [], "propagate": True},
            **{package: {"level": level} for package in _OUR_PACKAGES},
        },
    }


def _chosen(variable: str, choices: tuple[str, ...], default: str) -> str:
    given = (os.environ.get(variable) or default).lower()
    if given not in choices:
        raise ImproperlyConfigured(f"{variable} is '{given}'. Use one of: {', '.join(choices)}.")
    return given
