"""The ground that an array covers."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.spatial import ConvexHull

from .._arrays import Booleans, Floats

_MARGIN = 0.1


@dataclass(frozen=True, eq=False)
class Region:
    """A convex piece of the plane, given by its corners, (k, 2), in anticlockwise order."""

    outline: Floats

    @classmethod
    def around(cls, points: Floats, margin: float = _MARGIN) -> Self:
        """Return the points' convex hull, widened by a fraction of their greatest radius."""
        radius = np.linalg.norm(points - points.mean(axis=0), axis=1).max()
        angles = np.linspace(0, 2 * np.pi, 32, endpoint=False)
        circle = margin * radius * np.column_stack([np.cos(angles), np.sin(angles)])
        cloud = (points[:, None] + circle).reshape(-1, 2)
        return cls(cloud[ConvexHull(cloud).vertices])

    @property
    def bounds(self) -> Floats:
        """The least and the greatest coordinates, (2, 2)."""
        return np.array([self.outline.min(axis=0), self.outline.max(axis=0)])

    def contains(self, points: Floats) -> Booleans:
        """Return whether each point, (..., 2), is inside."""
        inside = np.ones(points.shape[:-1], dtype=np.bool_)
        for corner, following in zip(self.outline, np.roll(self.outline, -1, axis=0), strict=True):
            east, north = following - corner
            inside &= (points - corner) @ [-north, east] >= 0
        return inside

    def nearest(self, points: Floats) -> Floats:
        """Return the region's nearest point to each of some, (m, 2): itself, if it is inside."""
        nearest, gaps = points.copy(), np.where(self.contains(points), 0, np.inf)
        for corner, following in zip(self.outline, np.roll(self.outline, -1, axis=0), strict=True):
            edge = following - corner
            feet = corner + np.clip((points - corner) @ edge / (edge @ edge), 0, 1)[:, None] * edge
            apart = np.linalg.norm(points - feet, axis=1)
            nearest[apart < gaps] = feet[apart < gaps]
            gaps = np.minimum(gaps, apart)
        return nearest

    def mesh(self, count: int) -> Floats:
        """Return a lattice, (north, east, 2), of about count² points over the bounding box."""
        low, high = self.bounds
        counts = np.ceil((high - low) / np.sqrt(np.prod(high - low)) * count).astype(int)
        return np.stack(np.meshgrid(*map(np.linspace, low, high, counts)), axis=-1)

    def points(self, count: int) -> Floats:
        """Return the points of `mesh(count)` that are inside, (m, 2)."""
        mesh = self.mesh(count)
        return mesh[self.contains(mesh)]
