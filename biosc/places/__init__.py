"""Where things are on the Earth: lengths, land and sea, towns and regions, and doubtful positions.

It reads the bundled layers, and `geocoder` alone asks the internet. It knows no roads and no models.
"""
