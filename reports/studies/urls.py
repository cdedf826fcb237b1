from django.urls import path

from reports.studies import api, defining, results

urlpatterns = [
    path("systems/<int:pk>/study/", defining.study_new, name="study-new"),
    path("systems/<int:pk>/study/size/", defining.study_size, name="study-size"),
    path("studies/<int:pk>/", results.study_result, name="study-result"),
    path("studies/<int:pk>/case/", results.study_case, name="study-case"),
]
api_urlpatterns = [
    path("jobs/<int:pk>/result.csv", api.CsvFile.as_view(), name="api-study-csv"),
    path("jobs/<int:pk>/result.parquet", api.ParquetFile.as_view(), name="api-study-parquet"),
    path("jobs/<int:pk>/rows/", api.Rows.as_view(), name="api-study-rows"),
    path("jobs/<int:pk>/summary/", api.Summary.as_view(), name="api-study-summary"),
    path("jobs/<int:pk>/grid/", api.Grid.as_view(), name="api-study-grid"),
    path("jobs/<int:pk>/system/", api.Case.as_view(), name="api-study-case"),
]
