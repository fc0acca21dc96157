"""Private: what stands behind an `Index`."""
