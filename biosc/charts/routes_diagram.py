"""The options of a screening as a diagram, in Graphviz's language."""

from biosc.palette import GREY


def routes_dot(arrows: list[tuple[str, str, str]], chosen: set[str]) -> str:
    """Options are boxes, filled where chosen; whatever else the arrows join is plain text."""
    options = {option for *_ends, option in arrows}
    in_use = {end for *ends, option in arrows if option in chosen for end in ends}
    numbers = {name: n for n, name in enumerate(dict.fromkeys(end for *ends, _option in arrows for end in ends))}
    lines = [
        "digraph { rankdir=LR; nodesep=0.08; ranksep=0.35;",
        'node [fontname="sans-serif" fontsize=11 height=0.26 margin="0.08,0.02"]',
    ]
    for name, number in numbers.items():
        label = name.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
        look = "shape=plaintext"
        if name in options:
            look = (
                'shape=box style="filled,rounded" fillcolor="#bfe3d3"'
                if name in chosen
                else 'shape=box style="dashed,rounded"'
            )
        lines.append(f'{number} [label="{label}" {look} fontcolor="{"black" if name in in_use else "#777777"}"]')
    for start, end, option in arrows:
        look = 'color="#00694e" penwidth=1.5' if option in chosen else f'color="{GREY}"'
        lines.append(f"{numbers[start]} -> {numbers[end]} [arrowsize=0.5 {look}]")
    return "\n".join([*lines, "}"])
