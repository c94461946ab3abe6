from indexation.selectors.following import followed_codes
from series.services.needs import NEEDS

NEEDS.add("indexation", followed_codes)
