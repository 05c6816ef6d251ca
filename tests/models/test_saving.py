import json
import pickle

import pytest

import cepfast as cf

from support.models import STATIONARY


@pytest.mark.parametrize("model", STATIONARY.values(), ids=STATIONARY)
def test_round_trips(model):
    model.acov(2)
    assert cf.Model.from_dict(json.loads(json.dumps(model.to_dict()))) == model
    assert pickle.loads(pickle.dumps(model)) == model


@pytest.mark.parametrize(
    ("saved", "message"),
    [
        ({"model": {}}, "holds one as 'model'"),
        ({"format": 2, "kind": "fexp", "c": [0]}, "upgrade cepfast"),
        ({"format": 1, "kind": "garch"}, "kind must be"),
        ({"format": 1, "kind": "fexp"}, "lacks c"),
        ({"format": 1, "kind": "fexp", "c": [0], "ar": []}, "not 'ar'"),
        ({"format": 1, "kind": "arfima", "ar": [1.1]}, "explosive"),
        ({"format": 1, "kind": "arfima", "ar": [0.5, 0.5]}, "unit root at frequency zero"),
        ({"format": 1, "kind": "arfima", "ar": [1, -1]}, "unit root at period 6"),
        ({"format": 1, "kind": "arfima", "ma": [2]}, "not invertible"),
        ({"format": 1, "kind": "arfima", "sigma2": 0}, "sigma2 must be positive"),
    ],
)
def test_bad_models(saved, message):
    with pytest.raises(ValueError, match=message):
        cf.Model.from_dict(saved)
