"""The verdict on one answer, and its likely cause."""
