"""The fitted model, its status in words, its description and its storage."""
