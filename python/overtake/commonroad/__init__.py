"""Overtake on CommonRoad's highway scenarios. docs/commonroad.md is the manual."""

from .._extras import require

require("commonroad", "commonroad")
require("commonroad_dc", "commonroad")
require("triangle", "commonroad")  # the checker needs it for the road's edges
