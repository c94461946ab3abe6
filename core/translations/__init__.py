"""The catalogues in locale/, kept with Babel because GNU gettext is not on every machine."""
