from novate.packages import WITH_ROUTES
from novate.routing import Routes

app_name = "api"
urlpatterns = [Routes(f"{package}.api.urls") for package in WITH_ROUTES]
