"""The flow curves of doc/cookbook/suspension.md."""
