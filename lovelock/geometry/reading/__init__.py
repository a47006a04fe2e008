"""From what a user gives, in Python, as text or in a file, to a metric."""
