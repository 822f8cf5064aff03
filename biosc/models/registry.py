"""Every model, by the name that study.toml gives it."""

from importlib import import_module

from biosc.models.bagasse.model import BAGASSE
from biosc.models.cogeneration.model import COGENERATION
from biosc.models.common.base import Model
from biosc.models.network.model import NETWORK
from biosc.models.plantation.model import PLANTATION
from biosc.models.prices.model import PRICES
from biosc.paths import added_models
from biosc.study.study import Study

_ADDED = [import_module(name).MODEL for name in added_models()]
MODELS: dict[str, Model] = {
    model.schema.model: model for model in (PRICES, PLANTATION, BAGASSE, COGENERATION, NETWORK, *_ADDED)
}
SCHEMAS = {name: model.schema for name, model in MODELS.items()}


def model_of(study: Study) -> Model:
    """A study's model as its settings make it. Ask this for the direction, the headline figures and the charts."""
    model = MODELS[study.model]
    return model.variant(study) if model.variant else model
