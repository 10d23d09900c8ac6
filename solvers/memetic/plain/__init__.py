"""The searches for plain shops. They are fast because they know that machines are always open."""
