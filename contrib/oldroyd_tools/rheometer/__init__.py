"""contrib/rheometer: flow curves of any input, and the stages of the manual."""
