import threading

worker: threading.local
SUPPORTED: tuple[str, ...]
INSTRUCTION_SET: str
LANES: int
VERSION: str
COMPILER: str

class SingularError(ValueError): ...
