from config.settings.environment import env

RATEBOOK_OSP_URL: str = env.str("RATEBOOK_OSP_URL", "https://osp-rs.stat.gov.lt/rest_xml")
RATEBOOK_EUROSTAT_URL: str = env.str(
    "RATEBOOK_EUROSTAT_URL", "https://ec.europa.eu/eurostat/api/dissemination"
)
RATEBOOK_NBP_URL: str = env.str("RATEBOOK_NBP_URL", "https://api.nbp.pl/api")
RATEBOOK_ECB_URL: str = env.str("RATEBOOK_ECB_URL", "https://data-api.ecb.europa.eu/service")
RATEBOOK_BUNDESBANK_URL: str = env.str(
    "RATEBOOK_BUNDESBANK_URL", "https://api.statistiken.bundesbank.de/rest"
)
RATEBOOK_GUS_URL: str = env.str("RATEBOOK_GUS_URL", "https://api-sdp.stat.gov.pl/api")

# Left empty, the system's proxy is used: HTTPS_PROXY and NO_PROXY, or the Windows settings.
RATEBOOK_PROXY_URL: str = env.str("RATEBOOK_PROXY_URL", "")

# Off, no publisher is asked unless somebody runs pull_series or presses "Pull now".
RATEBOOK_SCHEDULED_PULLS: bool = env.bool("RATEBOOK_SCHEDULED_PULLS", True)

# Commercial use of EURIBOR needs a licence from EMMI. This confirms that the operator holds one.
RATEBOOK_EMMI_LICENCE: bool = env.bool("RATEBOOK_EMMI_LICENCE", False)

# The longest silence within a reply, and the first pause before a passing fault is tried again.
RATEBOOK_PULL_TIMEOUT_SECONDS: float = env.float("RATEBOOK_PULL_TIMEOUT_SECONDS", 30)
RATEBOOK_PULL_PAUSE_SECONDS: float = env.float("RATEBOOK_PULL_PAUSE_SECONDS", 1)
RATEBOOK_PULL_MAX_BYTES: int = env.int("RATEBOOK_PULL_MAX_BYTES", 50 * 1024 * 1024)
