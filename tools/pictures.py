"""Draw each example's picture for the Studies page."""

import biosc
from biosc.exports.maps import flow_scene
from biosc.maps.picture import thumbnail
from biosc.planning.examples import example_names, guide
from biosc.progress import Monitor

if __name__ == "__main__":
    for name in example_names():
        guide(name).picture.write_bytes(thumbnail(flow_scene(biosc.solve(name), Monitor()), 330, 370))
