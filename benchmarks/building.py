"""A building of 10 × 8 bays and 20 storeys: 5,540 members."""

import tomllib

from campata.examples import bundled


def building() -> dict:
    """The bundled building, grown, with a wall near each corner."""
    tables = tomllib.loads(bundled()["building"].text)
    corners = (2, 2, 0), (10, 2, 90), (2, 8, 90), (10, 8, 0)
    walls = [{"at": [i, j], "section": "W25x240", "rotation": angle} for i, j, angle in corners]
    tables["grid"] |= {"bays_x": [5.5] * 10, "bays_y": [5.0] * 8, "storeys": [3.2] * 20, "walls": walls}
    bars = {"top": "6ø26", "bottom": "6ø26", "sides": "3ø26", "stirrups": "4ø10/150"}
    tables["sections"]["C45x45"] |= {"b": 900, "h": 900, **bars}
    tables["sections"]["W25x240"] |= {"b": 500, "h": 4000, "top": "6ø26", "bottom": "6ø26", "sides": "20ø24"}
    for name in ("B30x55", "B30x45"):
        tables["sections"][name] |= {"b": 500, "h": 750, "top": "6ø24", "bottom": "6ø24", "stirrups": "4ø10/125"}
    for load in tables["loads"][-2:]:
        load["diaphragms"] = [f"floor{level + 1}" for level in range(20)]
    return tables
