from freight.wording import working

__all__ = ["working"]
