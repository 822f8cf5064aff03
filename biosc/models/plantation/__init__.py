"""Plantations and conversion plants over twenty years, after Anselmino and others. See docs/plantation.md."""
