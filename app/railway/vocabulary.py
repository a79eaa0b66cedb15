class Vocabulary: ...


STANDARD = Vocabulary()
