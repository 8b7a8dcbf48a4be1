import pytest


@pytest.fixture(
    params=[False, pytest.param(True, marks=pytest.mark.gallery)], ids=["reduced", "full"]
)
def full(request):
    return request.param
