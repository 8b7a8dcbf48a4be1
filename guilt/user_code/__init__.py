"""The user's own functions and classes: finding them, and telling when they have changed."""
