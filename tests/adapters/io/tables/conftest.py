import warnings

import pytest

import wclust
from wclust._io.text import body, cells


@pytest.fixture(autouse=True)
def _no_warning_unless_expected():
    with warnings.catch_warnings():
        warnings.simplefilter("error", wclust.InputWarning)
        yield


@pytest.fixture(params=["whole", "scanned in pieces"])
def read(request, tmp_path, monkeypatch):
    """Read text, as a small file and by the means used for large ones."""
    if request.param != "whole":
        monkeypatch.setattr(body, "PIECE_BYTES", 9)
        monkeypatch.setattr(cells, "SCANNED_FROM_BYTES", 0)

    def read_text(text, name="network", **options):
        path = tmp_path / name
        path.write_bytes(text.encode() if isinstance(text, str) else text)
        return wclust.read(path, **options)

    return read_text
