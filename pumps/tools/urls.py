from django.urls import path

from pumps.tools import api, views

urlpatterns = [
    path("pumps/performance/", views.performance_page, name="pump-performance"),
    path("pumps/design/", views.design_page, name="pump-design"),
    path("pumps/reduce/", views.reduction_page, name="pump-reduce"),
]
api_urlpatterns = [
    path("pumps/performance/", api.PumpPerformance.as_view(), name="api-pump-performance"),
    path("pumps/performance.csv", api.PumpPerformanceTable.as_view(), name="api-pump-performance-csv"),
    path("pumps/design/", api.PumpDesign.as_view(), name="api-pump-design"),
    path("pumps/reduce/", api.PumpReduction.as_view(), name="api-pump-reduce"),
]
