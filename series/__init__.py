import config  # noqa: F401  (released import paths, also for a program without settings)
