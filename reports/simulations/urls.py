from django.urls import path

from reports.simulations import pages

urlpatterns = [
    path("systems/<int:pk>/simulate/", pages.simulate_tab, name="system-simulate"),
    path("simulations/<int:pk>/", pages.simulate_result, name="simulate-result"),
]
api_urlpatterns = pages.TAB.file_routes("simulations", "a simulation")
