"""The studies of Chiu, Pan and Glowinski, arXiv:1707.01957, run again."""
