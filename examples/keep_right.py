#!/usr/bin/env python3
"""A behaviour stage: ours, but it moves right whenever that lane is free for 80 m."""

import overtake


def keep_right(frame: overtake.Frame) -> list[overtake.Option]:
    options: list[overtake.Option] = frame.default()
    right = frame.lane + 1
    if right in frame.lanes and frame.gap(right) > 80:
        options.insert(0, {"lane": right, "speed": frame.speed_limit, "reason": "keeping right"})
    return options[:8]


overtake.run_stage("behaviour", keep_right)
