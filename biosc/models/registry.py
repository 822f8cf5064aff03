"""Every model, by the name that study.toml gives it."""

from biosc.models.prices.model import PRICES

MODELS = {model.schema.model: model for model in (PRICES,)}
SCHEMAS = {name: model.schema for name, model in MODELS.items()}
