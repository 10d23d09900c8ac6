"""Prices and carbon intensities, as typed in a sheet or as downloaded, to `Rates`; and back to a sheet."""
