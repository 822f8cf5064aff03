"""Every model, by the name that study.toml gives it."""

from biosc.models.bagasse.model import BAGASSE
from biosc.models.cogeneration.model import COGENERATION
from biosc.models.network.model import NETWORK
from biosc.models.plantation.model import PLANTATION
from biosc.models.prices.model import PRICES

MODELS = {model.schema.model: model for model in (PRICES, PLANTATION, BAGASSE, COGENERATION, NETWORK)}
SCHEMAS = {name: model.schema for name, model in MODELS.items()}
