"""Roads, routes and places. Points are (lat, lon) in WGS 84 degrees; shapely geometries are (lon, lat)."""
