"""A JSON column that gives back exactly what was stored."""

import json
from typing import Any

from django.db import models


class OrderedJSONField(models.JSONField):
    """JSON kept as text. PostgreSQL's jsonb sorts keys, but the order of modes and of varied inputs matters.

    The database cannot look inside it, so keep what lists filter on in columns of their own.
    """

    def db_type(self, connection: Any) -> str:
        return "text"

    def get_db_prep_value(self, value: Any, connection: Any, prepared: bool = False) -> Any:
        if value is None or hasattr(value, "as_sql"):
            return value
        return json.dumps(value, allow_nan=False, separators=(",", ":"))

    def get_transform(self, name: str) -> Any:
        return None
