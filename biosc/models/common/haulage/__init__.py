"""Tariffs, trips and trucks, which the two sugar-mill models share."""
