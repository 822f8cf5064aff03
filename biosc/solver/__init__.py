"""Pyomo models on HiGHS."""
