"""The API routes of core's own records. `core.api` is what every app builds its routes from."""
