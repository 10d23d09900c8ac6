"""A shop in whole numbers: times in ticks of its grid, energies in the largest unit that measures all."""

from hfsp.shop.scaling.arrays import NEVER, NOBODY, SKIPPED, Ints, ShopArrays, Solution
from hfsp.shop.scaling.conversion import scale
from hfsp.shop.scaling.scaled_shop import ScaledShop

__all__ = ["NEVER", "NOBODY", "SKIPPED", "Ints", "ScaledShop", "ShopArrays", "Solution", "scale"]
