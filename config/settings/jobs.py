from config.settings.environment import env

REDIS_URL: str = env.str("REDIS_URL", "")
