from django import template

from indexation.wording.kinds.base import wording_of

register = template.Library()
register.filter("wording", wording_of)
