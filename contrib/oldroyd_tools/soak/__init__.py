"""Long runs of random cases, and checks of any run's health."""
