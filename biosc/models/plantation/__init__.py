"""Plantations and plants: what to plant and build, where and when, for the highest NPV.

See docs/models/plantation.md.
"""
