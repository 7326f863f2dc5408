"""What a sample or its model says: levels, risks, intervals, comparisons and statistics."""
