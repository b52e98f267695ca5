class Client:
    def get(self, key):
        return 7
