from django.urls import path

from contracts.web import market_data, products
from core.web.menu import Place, Section

urlpatterns = [
    path(
        "products/",
        products.ProductsPage.as_view(menu=Place(Section.REFERENCE, 10)),
        name="products",
    ),
    path("products/new/", products.NewProductPage.as_view(), name="new-product"),
    path("products/<slug:symbol>/", products.ProductPage.as_view(), name="product"),
    path("products/<slug:symbol>/terms/", products.ChangeTermsPage.as_view(), name="change-terms"),
    path("run/price/", market_data.PriceEntryPage.as_view(), name="enter-price"),
    path("run/spot/", market_data.SpotEntryPage.as_view(), name="enter-spot"),
    path("run/rbi/", market_data.RbiEntryPage.as_view(), name="enter-rbi"),
    path("run/no-rbi/", market_data.UnpublishedEntryPage.as_view(), name="enter-no-rbi"),
]
