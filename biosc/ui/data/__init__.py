"""The Data page's panels: tables, settings and scenarios, drawn from their declarations. They name no model."""
