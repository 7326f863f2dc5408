"""Records in which some years are known only to lie between two bounds."""
