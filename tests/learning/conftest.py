import pytest
from taught_ink import MAPPING, taught_page

from inkformats import learning


@pytest.fixture(scope="session")
def model():
    pytest.importorskip("lightgbm")
    return learning.train([taught_page(seed) for seed in range(8)], mapping=MAPPING)


@pytest.fixture
def model_file(model, tmp_path):
    model.save(tmp_path / "mine.model")
    return tmp_path / "mine.model"
