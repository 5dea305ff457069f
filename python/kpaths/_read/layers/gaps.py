"""Warns of lines that were probably meant to be joined and are not, and names the option that would join them.

Nothing here changes the network. Snapping and joining at crossings are only tried out, to see what they would connect.
"""

from __future__ import annotations

import numpy as np

from ..._base.types import Ints
from ..input import Input
from .lengths import Ruler, sample_lines
from .meetings import join_at_crossings
from .snapping import LineTags, Snaps, find_snaps
from .streets import Streets

#: A layer that connects less than this share of its pairs of nodes has fallen apart, and is searched for the cause.
_MIN_CONNECTED_SHARE = 0.9
#: The *usual length* is the median of a sample of this many pieces, which spares measuring them all.
_LENGTH_SAMPLE_SIZE = 1000
#: A gap of up to this share of the usual length is a *near miss*. It is too small to be meant, in any layer.
_NEAR_MISS_SHARE = 1e-3

# In a layer that has fallen apart, snapping is tried within this many metres, or within the first share of the usual
# length if that is more. But it never goes beyond the second share, where it would join lines that are just neighbours.
_TRIAL_METRES = 10
_MIN_TRIAL_SHARE = 1 / 100
_MAX_TRIAL_SHARE = 1 / 4

#: The values of `snap`, in metres, that a warning may advise.
_ROUND_RADII = (0.001, 0.01, 0.1, 0.5, 1, 2, 5, 10, 20, 50, 100, 500, 1000)
#: A smaller radius makes fewer false joins, so it is advised even if it forgoes this share of what snapping can gain.
_FORGONE_GAIN = 0.05


def doubt_gaps(input: Input, streets: Streets, tags: LineTags, ruler: Ruler) -> None:
    """Gives at most one warning: of the reason why the layer has fallen apart, or else of its near misses."""
    usual_length = float(np.median(ruler.lengths(sample_lines(streets.piece_lines(), _LENGTH_SAMPLE_SIZE))))
    near_miss_metres = _NEAR_MISS_SHARE * usual_length
    if streets.connected_share >= _MIN_CONNECTED_SHARE:
        _doubt_near_misses(input, streets, _find_gaps(streets, tags, ruler, near_miss_metres), near_miss_metres)
        return

    trial_radius = max(_TRIAL_METRES, _MIN_TRIAL_SHARE * usual_length)
    trial_radius = min(trial_radius, _MAX_TRIAL_SHARE * usual_length)
    snaps = _find_gaps(streets, tags, ruler, trial_radius)
    radius = _least_radius(streets, snaps, trial_radius)
    if radius is not None:
        # This is what the user would get by following the advice.
        snapped = streets.joined_at(find_snaps(streets, tags, ruler, radius).meetings)
        if snapped.connects_much_more_than(streets):
            choice = _describe_misses(streets, snaps.loose_ends[snaps.gaps <= radius])
            evidence = _describe_gain(streets, snapped, f"with such ends snapped within {radius} m")
            input.doubt(choice, evidence, snap=radius)
            return

    if input.options.join == "auto":
        crossed = join_at_crossings(streets, tags.grades)
        if crossed.connects_much_more_than(streets):
            choice = "lines that only cross are not joined, since they may be bridges"
            input.doubt(choice, _describe_gain(streets, crossed, "if they were"), join=["crossings", "vertices"])
            return
    _doubt_near_misses(input, streets, snaps, near_miss_metres)


def _find_gaps(streets: Streets, tags: LineTags, ruler: Ruler, radius: float) -> Snaps:
    """Finds the snaps within a radius, except where an end lies exactly on a point. Those are a matter for `join`."""
    snaps = find_snaps(streets, tags, ruler, radius)
    is_on_point = (snaps.gaps == 0) & snaps.meetings.others.is_at_point
    return snaps.take(~is_on_point)


def _least_radius(streets: Streets, snaps: Snaps, trial_radius: float) -> float | None:
    """Returns the least round radius that connects about as much as all these snaps, or None if they connect little."""
    best = streets.joined_at(snaps.meetings)
    if not best.connects_much_more_than(streets):
        return None
    gain = best.connected_share - streets.connected_share
    enough = best.connected_share - _FORGONE_GAIN * gain
    for radius in _ROUND_RADII:
        if radius >= trial_radius:
            return radius
        snapped = streets.joined_at(snaps.meetings.take(snaps.gaps <= radius))
        if snapped.connected_share >= enough:
            return radius
    return None


def _doubt_near_misses(input: Input, streets: Streets, snaps: Snaps, near_miss_metres: float) -> None:
    misses = snaps.take(snaps.gaps <= near_miss_metres)
    if len(misses.gaps) == 0:
        return
    widest_gap = misses.gaps.max()
    sufficient_radii = [radius for radius in _ROUND_RADII if radius >= widest_gap]
    advised_radius = min(sufficient_radii, default=max(_ROUND_RADII))
    input.doubt(_describe_misses(streets, misses.loose_ends), "and is not joined to it", snap=advised_radius)


def _describe_misses(streets: Streets, loose_ends: Ints) -> str:
    return f"{streets.describe(loose_ends)}, a line ends in the middle of another or just beside it"


def _describe_gain(before: Streets, after: Streets, condition: str) -> str:
    return (
        f"so only {before.connected_share:.0%} of the pairs of nodes are connected, "
        f"and {after.connected_share:.0%} would be {condition}"
    )
