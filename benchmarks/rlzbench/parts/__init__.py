"""The measurements, one module each. Each checks the answers that it times."""
