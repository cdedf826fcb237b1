from django.urls import URLPattern, path, register_converter

from pumps.catalog import api, views
from pumps.catalog.converters import ModelIdConverter
from pumps.models import CatalogEntry, Chiller, Pump

register_converter(ModelIdConverter, "model_id")


def _pages(table: type[CatalogEntry]) -> list[URLPattern]:
    noun, one = table.noun, f"catalog/{table.noun}s/<model_id:model_id>/"
    routes = {
        "list": (f"catalog/{noun}s/", views.entry_list),
        "new": (f"catalog/new-{noun}/", views.entry_new),
        "detail": (one, views.entry_detail),
        "edit": (f"{one}edit/", views.entry_edit),
        "retire": (f"{one}retire/", views.entry_retire),
        "delete": (f"{one}delete/", views.entry_delete),
    }
    return [path(route, view, {"table": table}, f"{noun}-{name}") for name, (route, view) in routes.items()]


urlpatterns = [*_pages(Pump), *_pages(Chiller), path("catalog/export/", views.export, name="catalog-export")]

api_urlpatterns = [
    path("catalog/", api.Export.as_view(), name="api-catalog"),
    path("catalog/pumps/", api.PumpList.as_view(), name="api-pump-list"),
    path("catalog/pumps/<path:model_id>/", api.PumpDetail.as_view(), name="api-pump-detail"),
    path("catalog/chillers/", api.ChillerList.as_view(), name="api-chiller-list"),
    path("catalog/chillers/<path:model_id>/", api.ChillerDetail.as_view(), name="api-chiller-detail"),
]
