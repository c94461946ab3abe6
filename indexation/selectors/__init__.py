from indexation.selectors.figures import published_figures, suitable_series

__all__ = ["published_figures", "suitable_series"]
