from config.settings.environment import env

RATEBOOK_NBP_URL: str = env.str("RATEBOOK_NBP_URL", "https://api.nbp.pl/api")
