"""Road networks, and a truck's routes on them.

Every source becomes one table of `links`: the bundled `main_roads`, a user's `road_files`, or a `download`. `tags`
judges OpenStreetMap's ways, and a `trucks.Profile` says which links a truck may use and what it prefers. A `Router`
finds routes on one network, and a `RoadMap` chooses among several.

It works on points, and knows no site and no model. It may keep caches on disk, and only the `overpass` modules use the
internet. OSMnx has global settings, so it is imported in worker processes alone.
"""
