def majority(count):
    return count // 2 + 1
