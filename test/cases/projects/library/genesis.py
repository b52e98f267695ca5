def first():
    from ledger import Ledger
    return Ledger()
