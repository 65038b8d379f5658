"""The measurements of contrib/benchmark."""
