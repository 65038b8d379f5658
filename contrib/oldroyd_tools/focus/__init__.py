"""Where bodies collect in a channel's cross-section, and how soon."""
