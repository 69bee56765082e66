from tests.validators.standards.conftest import project

__all__ = ["project"]
