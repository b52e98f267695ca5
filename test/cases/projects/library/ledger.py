from genesis import first

class Ledger:
    pass
