"""The first stage: a path or a stream becomes bytes, unpacked and, if they are text, in UTF-8."""
