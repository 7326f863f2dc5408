"""What each value is: its time, its unit, and where it came from."""
