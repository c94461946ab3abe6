from pathlib import Path

import environ

env = environ.Env()

RATEBOOK_HOME = Path(env.str("RATEBOOK_HOME", "") or "~/.ratebook").expanduser().resolve()
RATEBOOK_HOME.mkdir(mode=0o700, parents=True, exist_ok=True)

# The address that users type, for links in emails and documents.
RATEBOOK_URL: str = env.str("RATEBOOK_URL", "http://127.0.0.1:8000").rstrip("/")

# The wheel carries templates/, static/ and locale/ inside config/; a checkout has them beside it.
_config = Path(__file__).resolve().parent.parent
ASSETS = _config if (_config / "templates").is_dir() else _config.parent
