"""One module for each kind of `pagelab solve`."""
