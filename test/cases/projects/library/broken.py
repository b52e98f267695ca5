raise RuntimeError("no display")
