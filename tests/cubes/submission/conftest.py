import io

import pytest
from PIL import Image


@pytest.fixture(autouse=True)
def _blank_charts(request, monkeypatch):
    """Drawing is most of a small workbook's time. A test that takes `charts` has the real ones."""
    if "charts" not in request.fixturenames:
        Image.new("L", (40, 10)).save(png := io.BytesIO(), "png")
        monkeypatch.setattr("cubes.submission.workbook.draw_chart", lambda *args: png.getvalue())
        monkeypatch.setattr("cubes.submission.pdf.draw_chart", lambda *args: png.getvalue())


@pytest.fixture
def charts():
    pass
